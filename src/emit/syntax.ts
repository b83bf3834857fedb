import { oneLine, quote } from "../support/escape.js";

const identifier = /^[A-Za-z_$][\w$]*$/;

/** A line comment, since `projects/*` followed by a slash would end a block comment. */
export function comment(text: string): string {
  return `// ${oneLine(text)}`;
}

export function docComment(text: string): string {
  return `/** ${oneLine(text).replaceAll("*/", "*\\/")} */`;
}

export function propertyKey(name: string): string {
  return identifier.test(name) ? name : quote(name);
}

export function member(object: string, name: string, optional: boolean): string {
  if (identifier.test(name)) return `${object}${optional ? "?." : "."}${name}`;
  return `${object}${optional ? "?." : ""}[${quote(name)}]`;
}

/** For substitutions in percent-encoded text, which has no backtick, backslash or dollar sign. */
export function templateLiteral(text: string): string {
  return text.includes("${") ? `\`${text}\`` : quote(text);
}
