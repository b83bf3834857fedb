import fc from "fast-check";
import { expect, test } from "vitest";
import { valueFor } from "../support/arbitraries.js";
import { generate } from "../support/compile.js";
import { expectedHeader } from "../support/oracle.js";
import { serviceOf } from "../support/proto-text.js";
import { fields, rules } from "./random-rules.js";

function valuesFor({ routing }) {
  const valueOfField = (field) => {
    const own = routing.filter((entry) => entry.field === field);
    const values = own.map((entry) => valueFor(entry.path_template ?? "{k=**}"));
    return fc.oneof(fc.constant(undefined), ...values, ...values);
  };
  return fc.record(Object.fromEntries(fields.map((field) => [field, valueOfField(field)])));
}

test("random rules agree with the oracle", () => {
  const generated = generate(serviceOf(rules));
  const module = generated.load();
  const outcomes = { sent: 0, none: 0 };
  for (const [index, rule] of rules.entries()) {
    const agrees = fc.property(valuesFor(rule), (values) => {
      const header = module[`call${index}RoutingHeader`]({
        tableName: values.table_name,
        appProfileId: values.app_profile_id,
        book: values["book.author_name"] && { authorName: values["book.author_name"] },
        lookup: values.isbn ? { case: "isbn", value: values.isbn } : { case: "title", value: "a" },
      });
      expect(header, JSON.stringify(rule)).toBe(expectedHeader(rule, (field) => values[field]));
      outcomes[header === undefined ? "none" : "sent"]++;
    });
    fc.assert(agrees, { seed: index, numRuns: 60 });
  }
  expect(outcomes.sent).toBeGreaterThan(10_000);
  expect(outcomes.none).toBeGreaterThan(3_000);
});
