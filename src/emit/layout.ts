// Where generated code breaks its lines. The rest of the emitter does not count columns.

const lineWidth = 100;

function fits(line: string): boolean {
  return line.length <= lineWidth;
}

export function constant(name: string, expressions: string[]): string[] {
  return alternatives(`const ${name} =`, expressions);
}

/** `lead a ?? b;`, where the lead is `return` or the left side of an assignment. */
export function alternatives(lead: string, expressions: string[]): string[] {
  const short = `  ${lead} ${expressions.join(" ?? ")};`;
  if (fits(short) || (lead === "return" && expressions.length === 1)) return [short];
  const joined = `    ${expressions.join(" ?? ")}`;
  const stacked =
    lead !== "return" && fits(`${joined};`) ? joined : `    ${expressions.join(" ??\n    ")}`;
  return lead === "return" ? ["  return (", stacked, "  );"] : [`  ${lead}`, `${stacked};`];
}

/** `lead callee(first, a ?? b);` */
export function call(lead: string, callee: string, first: string, last: string[]): string[] {
  const short = `  ${lead} ${callee}(${first}, ${last.join(" ?? ")});`;
  if (fits(short)) return [short];
  return [`  ${lead} ${callee}(`, `    ${first},`, `    ${last.join(" ??\n      ")},`, "  );"];
}

/** Returns `result` if the joined conditions hold. */
export function guard(conditions: string[], operator: "||" | "&&", result: string): string[] {
  const test = `  if (${conditions.join(` ${operator} `)})`;
  const short = `${test} return ${result};`;
  if (fits(short)) return [short];
  const stacked = `  if (\n    ${conditions.join(` ${operator}\n    `)}\n  )`;
  return [`${fits(`${test} {`) ? test : stacked} {`, `    return ${result};`, "  }"];
}

/** A private function, up to its opening brace. `result` has its colon, or is empty. */
export function functionHead(name: string, parameters: string[], result: string): string {
  const short = `function ${name}(${parameters.join(", ")})${result} {`;
  if (fits(short)) return short;
  return `function ${name}(\n  ${parameters.join(",\n  ")},\n)${result} {`;
}

export interface TypeText {
  inline: string;
  /** On several lines, indented as a parameter. */
  stacked: string;
}

/** A type that can be broken between its parts. */
export type Type =
  string | { operator: "|" | "&"; parts: Type[] } | { generic: string; parts: Type[] };

export function typeText(type: Type): TypeText {
  return { inline: inlineType(type), stacked: stackedType(type, "  ", "  request: ") };
}

export function inlineType(type: Type): string {
  if (typeof type === "string") return type;
  const parts = type.parts.map(inlineType);
  return "generic" in type
    ? `${type.generic}<${parts.join(", ")}>`
    : parts.join(` ${type.operator} `);
}

/** `before` is what the first line has so far. */
function stackedType(type: Type, indent: string, before: string): string {
  const inline = inlineType(type);
  if (typeof type === "string" || fits(`${before}${inline},`)) return inline;
  const inner = `${indent}  `;
  if ("generic" in type) {
    const parts = type.parts.map((part) => inner + stackedType(part, inner, inner));
    return `${type.generic}<\n${parts.join(",\n")}\n${indent}>`;
  }
  return type.parts
    .map((part, index) =>
      index === 0 ? stackedType(part, indent, before) : stackedType(part, inner, `${inner}  `),
    )
    .join(` ${type.operator}\n${inner}`);
}

/** What follows the name of an exported function with one parameter. */
export function signature(name: string, parameter: string, type: TypeText, result: string): string {
  const short = `(${parameter}: ${type.inline}): ${result}`;
  if (fits(`export function ${name}${short} {`)) return short;
  const text = fits(`  ${parameter}: ${type.inline},`) ? type.inline : type.stacked;
  return `(\n  ${parameter}: ${text},\n): ${result}`;
}

/** A property of a stacked parameter type, with the alternatives of its own type. */
export function typeMember(key: string, types: string[]): string {
  const line = `    ${key}: ${types.join(" | ")};`;
  if (fits(line) || types.length === 1) return line;
  return `    ${[`${key}:`, ...types].join("\n      | ")};`;
}

/** Items between brackets, each on a line of its own, so that a diff shows which have changed. */
export function list(open: string, items: string[], close: string, indent = ""): string {
  if (items.length === 0) return open + close;
  return `${open}\n${items.map((item) => `${indent}  ${item},\n`).join("")}${indent}${close}`;
}

/** `lead { a, b }rest`, as in an import statement. */
export function nameList(lead: string, names: string[], rest: string): string {
  const short = `${lead} { ${names.join(", ")} }${rest}`;
  return fits(short) || names.length === 1 ? short : `${lead} ${list("{", names, "}")}${rest}`;
}
