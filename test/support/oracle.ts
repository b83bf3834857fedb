// A second implementation, made of AIP-4222's regular expressions. It shares no code with src/.

export function percentEncode(text) {
  return Array.from(Buffer.from(text), (byte) => {
    const char = String.fromCharCode(byte);
    return /[\w.~-]/.test(char) ? char : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  }).join("");
}

const word = "[^/*{}=\\p{Zs}\\p{Cc}]+";
const one = `(?:\\*|${word})`;
const grammar = new RegExp(
  `^(?:${one}/)*\\{${word}(?:=(?:${one}/)*\\*\\*\\}|(?:=${one}(?:/${one})*)?\\}(?:/${one})*(?:/\\*\\*)?)/?$`,
  "u",
);

export function isValidTemplate(template) {
  return grammar.test(template);
}

function toRegExp(pattern) {
  return pattern.replace(/\/\*\*$|\*\*|\*|[\\^$.+?()[\]|]/g, (token) => {
    const wildcards = { "/**": "(?:[:/].*)?", "**": ".*", "*": "[^/]+" };
    return wildcards[token] ?? `\\${token}`;
  });
}

/** The key of a template, and what it captures from a value. Some of Google's clients do not anchor it. */
export function capture(template, value, { anchored = true } = {}) {
  const [, before, key, pattern = "*", after] = /^(.*)\{([^=]*)(?:=(.*))?\}(.*?)\/?$/s.exec(
    template,
  );
  const expression = `${toRegExp(before)}(${toRegExp(pattern)})${toRegExp(after)}`;
  return [key, new RegExp(anchored ? `^${expression}$` : expression, "s").exec(value)?.[1]];
}

const verbatimEncode = (text) =>
  Array.from(text, (char) =>
    /[!-~]/.test(char) && char !== "&" ? char : percentEncode(char),
  ).join("");

/**
 * `read` gives the text of a field by its dotted path, or undefined if it is unset. `zero` gives
 * what `send_default` sends for it, or undefined if its parent is unset.
 */
export function expectedHeader({ routing, http = [] }, read, zero) {
  const parameters = routing ?? http.flatMap(httpFields).map((field) => ({ field }));
  const pairs = new Map();
  for (const { field, path_template, send_default, verbatim } of parameters) {
    const text = read(field) ?? "";
    const [key, captured] = path_template ? capture(path_template, text) : [field, text];
    const value = captured || (send_default ? zero(field) : undefined);
    const encode = verbatim ? verbatimEncode : percentEncode;
    pairs.set(key, value === undefined ? pairs.get(key) : `${percentEncode(key)}=${encode(value)}`);
  }
  return [...pairs.values()].filter(Boolean).join("&") || undefined;
}

export function httpFields(url) {
  // Innermost braces first. A variable that holds another is marked, and so names no field.
  let text = url.replaceAll("\0", "?");
  const variables = [];
  for (let match = /\{([^{}]*)\}/.exec(text); match; match = /\{([^{}]*)\}/.exec(text)) {
    variables.push(match[1].includes("\0") ? undefined : match[1].split("=")[0]);
    text = text.replace(match[0], () => `\0${variables.length - 1}\0`);
  }
  return Array.from(text.matchAll(/\0(\d+)\0/g), ([, index]) => variables[index]).filter(Boolean);
}
