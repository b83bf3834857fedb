import { describe, expect, test } from "vitest";
import { generate, inFolder } from "../support/compile.js";
import { modulesOf } from "../support/other-versions.js";
import { serviceOf, templates } from "../support/proto-text.js";
import { typeErrors, withNodeTypes } from "../support/type-check.js";
import { workspace } from "../support/workspace.js";

describe.each(["oldest", "newest"])("with the %s libraries", (set) => {
  test.each([
    "interceptor=connect",
    "interceptor=grpc-js,messages=ts-proto",
    "interceptor=grpc-js,messages=binary",
    "interceptor=nice-grpc,messages=ts-proto",
    "interceptor=nice-grpc,messages=binary",
    "interceptor=protobuf-ts",
  ])("the TypeScript for %s type-checks", (options) => {
    const { files } = generate(serviceOf([templates("{k}")]), { options: `index=true,${options}` });
    const dir = workspace(inFolder("gen", files), modulesOf(set));
    expect(typeErrors(dir, {}, withNodeTypes)).toEqual([]);
  });

  // Among the oldest, nice-grpc has a copy of grpc-js of its own.
  test("the result of googleChannel is what nice-grpc takes", () => {
    const options = "index=true,google=true,interceptor=nice-grpc,messages=ts-proto";
    const { files } = generate(serviceOf([templates("{k}")]), { options });
    const main = `
      import { createChannel } from "nice-grpc";
      import { googleChannel } from "./gen/routing_google";
      const { address, credentials, options } = googleChannel("test.Test");
      createChannel(address, credentials, options);`;
    const dir = workspace(inFolder("gen", files), modulesOf(set));
    expect(typeErrors(dir, { "main.ts": main }, withNodeTypes)).toEqual([]);
  });
});
