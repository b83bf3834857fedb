import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import manifest from "../../package.json";
import { googleApi, inFolder } from "../support/compile.js";
import { protoOf, template } from "../support/repository.js";
import { emptyFolder, mustRun, run } from "../support/workspace.js";
import { installPackageManager } from "./package-manager.js";
import { tarball } from "./sources.js";

let plugin;
beforeAll(() => {
  plugin = tarball();
});

test.each([
  ["yarn@1.22.22", false],
  ["@yarnpkg/cli-dist@4.18.1", true],
])(
  "under %s, the commands work and fix as printed",
  { timeout: 900_000 },
  (yarn, isPlugAndPlay) => {
    const { env, registry } = installPackageManager(yarn);
    const { protoc, "@bufbuild/buf": buf } = manifest.devDependencies;
    const dir = emptyFolder({
      "package.json": JSON.stringify({
        devDependencies: { "protoc-gen-routing": `file:${plugin}`, protoc, "@bufbuild/buf": buf },
      }),
      ".yarnrc.yml": JSON.stringify({
        npmRegistryServer: registry,
        unsafeHttpWhitelist: [new URL(registry).hostname],
        enableImmutableInstalls: false,
        enableTelemetry: false,
      }),
      "buf.yaml": "version: v2\nmodules:\n  - path: proto\n",
      "buf.gen.yaml": template,
      ...inFolder("proto", { ...googleApi, "a.proto": protoOf("a") }),
    });
    mustRun(dir, ["yarn", "install"], { env });
    expect(existsSync(join(dir, ".pnp.cjs"))).toBe(isPlugAndPlay);

    const ours = (...args) =>
      run(dir, ["yarn", "run", "--silent", "protoc-gen-routing", ...args], { env });
    for (const compiler of ["buf generate", "protoc -Iproto --routing_out=by-protoc a.proto"]) {
      const command = ["--", ...compiler.split(" ")];
      const { stdout, stderr } = ours("check", ...command);
      expect(stdout, stderr).toMatch(/^missing: /);
      mustRun(dir, ["sh", "-ec", stdout.split("To fix, run:\n")[1]], { env });
      expect(ours("check", ...command).status).toBe(0);
      expect(ours("explain", "Get", '{"name":"a/b"}', ...command).stdout).toContain(": k=a%2Fb\n");
    }
  },
);
