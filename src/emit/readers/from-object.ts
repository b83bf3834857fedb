import { quote } from "../../support/escape.js";
import { constant } from "../layout.js";
import { type ClassMember, type Forms, onlyUnion } from "../messages/forms.js";
import type { Scope } from "../scope.js";
import { member } from "../syntax.js";

/** The expressions to try in turn for a field of `message`, and the statements that they need. */
export function fromObject(forms: Forms, scope: Scope): { setUp: string[]; ways: string[] } {
  const { properties, unions, methods, accessors, impostor } = forms;
  const read = (name: string): string => fromProperty("message", false, name, forms, scope);
  const holders = new Set(unions.map(({ property }) => property));
  const setUp = holders.size > 0 ? constant("oneof", Array.from(holders, read)) : [];
  const only = onlyUnion(forms);
  if (only !== undefined) {
    const test = `${member("oneof", only.discriminator, true)} === ${quote(only.case)}`;
    return { setUp, ways: [`${test} ? ${member("oneof", only.value, false)} : undefined`] };
  }

  const ways = properties.map(read);
  if (unions.length > 0) {
    const cases = new Set(unions.map((union) => quote(union.case)));
    ways.push(`${scope.use("oneofMember")}(oneof, ${[...cases].join(", ")})`);
  }
  if (impostor === undefined) {
    // A helper that took the name as a string would be slower.
    ways.push(...methods.map(({ name }) => `${member("message", name, false)}?.()`));
    return { setUp, ways };
  }
  const call = (helper: "byMethod" | "byAccessor", { name, has }: ClassMember): string =>
    `${scope.use(helper)}(message, ${quote(name)}${has === undefined ? "" : `, ${quote(has)}`})`;
  ways.push(...methods.map((method) => call("byMethod", method)));
  ways.push(...accessors.map((accessor) => call("byAccessor", accessor)));
  return { setUp, ways };
}

export function fromProperty(
  object: string,
  mayBeUnset: boolean,
  name: string,
  { impostor, methods }: Forms,
  scope: Scope,
): string {
  if (impostor === undefined) return member(object, name, mayBeUnset);
  const mayBeInternal = impostor === "member" && methods.length > 0;
  return `${scope.use(mayBeInternal ? "ownUnlessInternal" : "own")}(${object}, ${quote(name)})`;
}
