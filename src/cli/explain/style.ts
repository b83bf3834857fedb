import { oneLine } from "../../support/escape.js";

const codes = { plain: 0, bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

/** Makes text safe for a terminal, and then colours it. */
export type Style = (look: keyof typeof codes, text: string) => string;

export function styleFor({ isTTY }: { isTTY?: boolean }): Style {
  const hasColour = isTTY && process.env.NO_COLOR === undefined && process.env.TERM !== "dumb";
  return (look, text) =>
    hasColour && look !== "plain" ? `\x1b[${codes[look]}m${oneLine(text)}\x1b[0m` : oneLine(text);
}
