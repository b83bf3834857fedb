import { expect, test } from "vitest";
import { generate } from "../support/compile.js";
import { serviceOf } from "../support/proto-text.js";
import { typeErrors } from "../support/type-check.js";
import { rules } from "./random-rules.js";

test("random rules type-check", () => {
  expect(typeErrors(generate(serviceOf(rules)).dir)).toEqual([]);
});
