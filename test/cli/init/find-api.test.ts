import { expect, test } from "vitest";
import { findApi } from "../../../src/cli/init/find-api.js";
import { googleProtos } from "../../support/tools.js";
import { emptyFolder } from "../../support/workspace.js";

const service = "service A {}";
const root = emptyFolder({
  "google/a/v1/a.proto": service,
  "google/a/v2/a.proto": service,
  "google/a/v10/a.proto": service,
  "google/a/v11beta1/a.proto": service,
  "google/a/v12/a.proto": "// service A {}\nmessage A { string service = 1; }",
  "google/young/v1alpha2/a.proto": service,
  "google/young/v1beta1/a.proto": service,
  "google/ads/v3/services/a.proto": service,
  "google/plain/a.proto": service,
  "google/tools/build/v1/a.proto": service,
  "google/cloud/data/v1/a.proto": service,
  "google/web/data/v2/a.proto": service,
  "node_modules/other/plain/a.proto": service,
});

test.each([
  ["a", "google/a/v10"],
  ["google/a", "google/a/v10"],
  ["a/v2", "google/a/v2"],
  ["A/v11beta1/", "google/a/v11beta1"],
  ["node_modules\\google-proto-files\\google\\a\\v1", "google/a/v1"],
  ["build", "google/tools/build/v1"],
  ["young", "google/young/v1beta1"],
  ["ads", "google/ads/v3"],
  ["google/ads/v3/services", "google/ads/v3"],
  ["plain", "google/plain"],
  ["data/v2", "google/web/data/v2"],
  ["cloud/data", "google/cloud/data/v1"],
])("%s names %s", (typed, folder) => {
  expect(findApi(typed, root)).toBe(folder);
});

test.each([
  ["data", '"data" fits several APIs; name one:\n  google/cloud/data/v1\n  google/web/data/v2'],
  ["oung", 'no API "oung"; the nearest are:\n  google/young/v1beta1\n'],
  ["a/v12", "the nearest are:\n  google/a/v1"],
  ["../google/a/v1", "has no API"],
])("%s is refused", (typed, message) => {
  expect(() => findApi(typed, root)).toThrow(message);
});

test("among Google's protos, storage is ambiguous and kms is not", () => {
  expect(findApi("kms", googleProtos)).toBe("google/cloud/kms/v1");
  expect(() => findApi("storage", googleProtos)).toThrow("storage/v1\n  google/storage/v2");
});
