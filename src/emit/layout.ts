// Where generated code breaks its lines. The rest of the emitter does not count columns.

const lineWidth = 100;

function fits(line: string): boolean {
  return line.length <= lineWidth;
}

export function constant(name: string, expressions: string[]): string[] {
  return alternatives(`const ${name} =`, expressions);
}

/** A module's constant that holds the result of a call. */
export function topLevelConstant(name: string, callee: string, argument: string): string[] {
  const lead = `const ${name} = ${callee}(`;
  return fits(`${lead}${argument});`) ? [`${lead}${argument});`] : [lead, `  ${argument},`, ");"];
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

/** Returns what `wrap` makes of `a ?? b`. */
export function wrapped(expressions: string[], wrap: (value: string) => string): string[] {
  const short = `  return ${wrap(expressions.join(" ?? "))};`;
  return fits(short) ? [short] : [...constant("value", expressions), `  return ${wrap("value")};`];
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

/** A type that can be broken between its parts, or between the members of its one argument. */
export type Type =
  | string
  | { operator: "|" | "&"; parts: Type[] }
  | { generic: string; parts: Type[] }
  | { generic: string; members: [key: string, type: Type][] };

export function typeText(type: Type): string {
  if (typeof type === "string") return type;
  if ("members" in type) {
    const members = type.members.map(([key, value]) => `${key}: ${typeText(value)}`);
    return `${type.generic}<{ ${members.join("; ")} }>`;
  }
  const parts = type.parts.map(typeText);
  return "generic" in type
    ? `${type.generic}<${parts.join(", ")}>`
    : parts.join(` ${type.operator} `);
}

export function typeAlias(name: string, type: Type): string {
  const lead = `type ${name} = `;
  return `${lead}${stackedType(type, "", lead)};`;
}

/** `before` is what the first line has so far. */
function stackedType(type: Type, indent: string, before: string): string {
  const inline = typeText(type);
  if (typeof type === "string" || fits(`${before}${inline};`)) return inline;
  const inner = `${indent}  `;
  if ("members" in type) {
    const lines = type.members.map(([key, value]) => `${stackedMember(key, value, inner)};\n`);
    return `${type.generic}<{\n${lines.join("")}${indent}}>`;
  }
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

function stackedMember(key: string, type: Type, indent: string): string {
  const lead = `${indent}${key}: `;
  const isUnion = typeof type === "object" && "operator" in type && type.operator === "|";
  if (!isUnion || type.parts.length === 1 || fits(`${lead}${typeText(type)};`)) {
    return lead + stackedType(type, indent, lead);
  }
  const inner = `${indent}    `;
  const parts = type.parts.map((part) => `\n${indent}  | ${stackedType(part, inner, inner)}`);
  return `${indent}${key}:${parts.join("")}`;
}

export function fitsAsParameter(name: string, type: string): boolean {
  return fits(`  ${name}: ${type},`);
}

/** What follows the name of an exported function with one parameter. */
export function signature(name: string, parameter: string, result: string): string {
  const short = `(${parameter}): ${result}`;
  return fits(`export function ${name}${short} {`) ? short : `(\n  ${parameter},\n): ${result}`;
}

/** A property that holds numbers. `key` begins with its indentation. */
export function numberList(key: string, numbers: number[]): string[] {
  const short = `${key}: [${numbers.join(", ")}],`;
  if (fits(short)) return [short];
  const indent = " ".repeat(key.search(/\S/));
  const lines: string[] = [];
  for (const number of numbers) {
    const longer = `${lines.at(-1)} ${number},`;
    if (lines.length > 0 && fits(longer)) lines[lines.length - 1] = longer;
    else lines.push(`${indent}  ${number},`);
  }
  return [`${key}: [`, ...lines, `${indent}],`];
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
