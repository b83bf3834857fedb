import fc from "fast-check";
import { template } from "../support/arbitraries.js";

export const fields = ["table_name", "app_profile_id", "book.author_name", "isbn"];
const parameter = fc.record({
  field: fc.constantFrom(...fields),
  path_template: fc.option(template(), { nil: undefined }),
});
const rule = fc.record({ routing: fc.array(parameter, { minLength: 1, maxLength: 6 }) });

export const rules = fc.sample(rule, { seed: 4222, numRuns: 500 });
