import { type Document, isMap, isPair, isScalar, LineCounter, visit } from "yaml";
import { parseLeniently } from "../../support/lenient-yaml.js";
import { oddSpace, oddSpaceNear, oddSpaceProblem } from "../../support/odd-spaces.js";

/** The value of a buf.gen.yaml, as buf reads it. `name` is for errors. */
export function parseBufYaml(text: string, name: string): unknown {
  const lineCounter = new LineCounter();
  // As in YAML 1.1, which buf follows, these three end a line.
  const lines = text.replace(/[\u0085\u2028\u2029]/g, "\n");
  // buf stops at the end of the first document. A directive after its content ends it too.
  const first = lines.replace(/^ *[\w"'{].*/ms, (content) =>
    content.replace(/^%(YAML|TAG) .*/ms, ""),
  );
  const options = { merge: true, uniqueKeys: false, logLevel: "error" } as const;
  const [document] = parseLeniently(first, options, lineCounter);
  const { contents } = document;
  const isAfterEnd = (offset: number): boolean =>
    isMap(contents) && contents.flow === true && offset >= contents.range[2];
  const error = document.errors.find(
    ({ code, pos }) => code !== "UNEXPECTED_TOKEN" || !isAfterEnd(pos[0]),
  );
  const odd = error === undefined ? oddSpaceInValue(document, first) : oddSpaceNear(first, error);
  if (odd !== undefined) {
    const { line, col } = lineCounter.linePos(odd);
    const { cause, fix } = oddSpaceProblem(first.charAt(odd));
    throw new Error(`${name}:${line}:${col}: ${cause}. ${fix}`);
  }
  if (error !== undefined) {
    const { line, col } = lineCounter.linePos(error.pos[0]);
    throw new Error(`${name} is not valid YAML: ${error.message} at line ${line}, column ${col}`);
  }
  visit(document, {
    // buf ignores an entry without a key.
    Pair: (_, { key }) => (isScalar(key) && key.value === null ? visit.REMOVE : undefined),
    // buf reads `tag: 1.10` and `out: True` as text, which a round trip would change.
    Scalar(_, node, path) {
      const isBooleanOut = isUnderOut(path) && typeof node.value === "boolean";
      const isChangedNumber = typeof node.value === "number" && String(node.value) !== node.source;
      if (isBooleanOut || isChangedNumber) node.value = node.source;
    },
  });
  return document.toJS();
}

/** The offset of an odd space that was meant as white space, and has become part of a value. */
function oddSpaceInValue(document: Document, text: string): number | undefined {
  const misplaced = new RegExp(`(?<=^|[-:])${oddSpace.source}|${oddSpace.source}$`, "u");
  let offset: number | undefined;
  visit(document, {
    Scalar(_, { type, range }, path) {
      // Any name is valid for a folder.
      if (type !== "PLAIN" || !range || isUnderOut(path)) return undefined;
      const odd = misplaced.exec(text.slice(range[0], range[1]));
      if (odd === null) return undefined;
      offset = range[0] + odd.index;
      return visit.BREAK;
    },
  });
  return offset;
}

function isUnderOut(path: readonly unknown[]): boolean {
  const pair = path.at(-1);
  return isPair(pair) && String(pair.key) === "out";
}
