/**
 * A compiler's standard error, with each message once. buf runs a plugin for each directory, so a
 * problem in an option or a rules file comes from every run.
 */
export function tidyErrors(stderr: string): string {
  const text = stderr
    .replace(/\r+\n/g, "\n")
    // buf prints its usage before it says what is wrong with the command line.
    .replace(/^Usage:\n {2}buf .*\n(?:(?: .*|\S.*:|)\n)*/m, "")
    // It joins the errors of its runs by "; ". Ours begin with a place, or are about an option.
    .replace(/; (?=[^\n;]*: error: |(?:unknown |invalid )?option "|plugin \S)/g, "\n")
    .replace(/^((?:Failure: )?plugin .+?:) (?!exit status|exec:)/gm, "$1\n");
  // A message goes on in its indented lines.
  const messages = text.match(/^.+(\n[ \t].*)*/gm) ?? [];
  return Array.from(new Set(messages), (message) => `${message}\n`).join("");
}
