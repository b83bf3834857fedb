import { isMap, isPair, isScalar, LineCounter, visit } from "yaml";
import { parseLeniently } from "../../support/lenient-yaml.js";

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
  if (error !== undefined) {
    const { line, col } = lineCounter.linePos(error.pos[0]);
    throw new Error(`${name} is not valid YAML: ${error.message} at line ${line}, column ${col}`);
  }
  visit(document, {
    // buf ignores an entry without a key.
    Pair: (_, { key }) => (isScalar(key) && key.value === null ? visit.REMOVE : undefined),
    // It reads `tag: 1.10` and `out: True` as text, which a round trip would change.
    Scalar(_, node, path) {
      const pair = path.at(-1);
      const isOut = isPair(pair) && String(pair.key) === "out" && typeof node.value === "boolean";
      const isChanged = typeof node.value === "number" && String(node.value) !== node.source;
      if (isOut || isChanged) node.value = node.source;
    },
  });
  return document.toJS();
}
