import fc from "fast-check";

// Small alphabets, so that templates overlap and values match often.
const literals = ["a", "b", "ab", "a:b", "v1.x", "é", "😀", "a%2F", "$'`\\"];
const segment = fc.oneof(fc.constant("*"), fc.constantFrom(...literals));
const segments = (maxLength) => fc.array(segment, { maxLength });

export function template(key = fc.constantFrom("k", "j", "a.b", "ключ", "&")) {
  const tail = fc.constantFrom("none", "inside", "after");
  return fc
    .tuple(segments(2), key, segments(3), segments(2), tail, fc.constantFrom("", "", "/"))
    .map(([before, key, inside, after, tail, slash]) => {
      const pattern = tail === "inside" ? [...inside, "**"] : inside;
      const variable = pattern.length === 0 ? `{${key}}` : `{${key}=${pattern.join("/")}}`;
      const rest = { none: after, inside: [], after: [...after, "**"] }[tail];
      return [...before, variable, ...rest].join("/") + slash;
    });
}

const odd = [..."/:ab-._~ &=%+!'()*\n\u00e9\u2028", "😀", "\ud800", "\udc00", "Z9"];
export const oddText = fc.string({ unit: fc.constantFrom(...odd), maxLength: 4 });
const id = fc.oneof(
  fc.constantFrom("x", "my-id_1", ...literals),
  oddText.map((text) => text.replaceAll("/", "") || "y"),
);
const remainder = fc.oneof(
  fc.constantFrom("", "/", ":verb", "/a/b"),
  oddText.map((text) => `/${text}`),
);

/** Values that match the template, that nearly match it, and that are anything. */
export function valueFor(text) {
  const pattern = text
    .replace(/\/$/, "")
    .replace(/\{[^=}]*\}/, "*")
    .replace(/\{[^=]*=|\}/g, "");
  const parts = pattern.split(/(\/\*\*$|\*\*|\*)/).map((part) => {
    if (part === "*") return id;
    return part.endsWith("**") ? remainder : fc.constant(part);
  });
  const matching = fc.tuple(...parts).map((pieces) => pieces.join(""));
  const nearly = fc.tuple(matching, fc.nat(), fc.nat(2), oddText).map(([value, n, cut, added]) => {
    const at = n % (value.length + 1);
    return value.slice(0, at) + added.slice(0, 1) + value.slice(at + cut);
  });
  return fc.oneof(matching, matching, nearly, nearly, oddText);
}
