// `released/` has what `init longrunning` wrote in earlier releases.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { example, generated, ownProtos, runProgram } from "../../support/example-project.js";
import { loopbackTypes, startFrontEnd } from "../../support/google-front-end.js";
import { env, read, refusal, releasedBufYaml } from "../../support/init-project.js";
import { blocksUnder } from "../../support/manual.js";
import { buf, pluginPath, root } from "../../support/tools.js";
import { errorsOfTsc } from "../../support/type-check.js";
import { mustRun, readFiles, writeFiles } from "../../support/workspace.js";

const [upgrade] = blocksUnder(
  "A client file with the connection's code in it",
  "sh",
  "docs/upgrading.md",
);
const main = `
  import { createClients } from "./client.js";
  import { auth, baseUrl } from "./loopback.js";
  await createClients({ auth, baseUrl }).operations.getOperation({ name: "o" });`;
const compilerOptions = { module: "nodenext", target: "es2022", strict: true, skipLibCheck: true };

describe.each(["0.2", "0.3"])("a project of %s", (release) => {
  const files = readFiles(join(import.meta.dirname, "released", release));

  test.each(["js", "ts"])(
    "in %s works as it is, and after the manual's upgrade",
    async (language) => {
      const server = await startFrontEnd({ GetOperation: "name=o" });
      const isTyped = language === "ts";
      const dir = generated({
        "buf.yaml": releasedBufYaml,
        "buf.gen.yaml": files["buf.gen.yaml"].replaceAll("js+dts", isTyped ? "ts" : "$&"),
        [`client.${language}`]: files[`client.${language}`],
        [`main.${language}`]: main,
        ...loopbackTypes,
        ...(isTyped && { "tsconfig.json": JSON.stringify({ compilerOptions }) }),
      });
      server.introduceTo(dir);
      await runProgram(dir, `main.${language}`, server.env);

      const script = `${upgrade.replace("pubsub", "longrunning")}npx protoc-gen-routing check --strict`;
      const PATH = `${join(dir, "node_modules/.bin")}:${env.PATH}:/bin`;
      mustRun(dir, ["sh", "-ec", script.replaceAll("npx ", "")], { env: { PATH } });
      await runProgram(dir, `main.${language}`, server.env);
      expect(server.acceptedRpcs()).toEqual(["GetOperation", "GetOperation"]);
      const client = read(dir, `client.${language}`);
      expect(client).toContain("./gen/routing_google.js");
      expect(client.split("\n").length).toBeLessThanOrEqual(35);
      if (isTyped) expect(errorsOfTsc(dir)).toEqual([]);
    },
  );
});

const toolsOf = (dir) => ({ env: { PATH: `${join(dir, "node_modules/.bin")}:${env.PATH}` } });
const checkAll = (dir) => mustRun(dir, [pluginPath, "check", "--all", "--strict"], toolsOf(dir));

test.each(["0.2", "0.3", "0.4"])(
  "a project of %s passes check, takes a second API, and can do without its buf.yaml",
  (release) => {
    const { "client.ts": _, ...files } = readFiles(join(import.meta.dirname, "released", release));
    const dir = generated({ "buf.yaml": releasedBufYaml, ...files });
    const change = (from, to) =>
      writeFiles(dir, { "buf.gen.yaml": read(dir, "buf.gen.yaml").replace(from, to) });
    checkAll(dir);

    change("paths:", `paths:\n${/^ +- .*/m.exec(refusal(dir, "bytestream"))[0]}`);
    mustRun(dir, [buf, "generate"], toolsOf(dir));
    const explained = mustRun(dir, [pluginPath, "explain", "ByteStream"], toolsOf(dir));
    expect([explained.stdout, read(dir, "gen/routing.js")]).toEqual(
      Array(2).fill(expect.stringContaining("ByteStream")),
    );
    checkAll(dir);

    const manual = readFileSync(join(root, "docs/upgrading.md"), "utf8");
    const [, from, to] = /Delete `buf.yaml`.* change `(.*?)` to `(.*?)`/.exec(manual);
    rmSync(join(dir, "buf.yaml"));
    change(from, to);
    checkAll(dir);
  },
);

test("an earlier README's project passes check, and has the same modules with today's buf.yaml", () => {
  const bufYaml = `${releasedBufYaml}  - path: proto\n`;
  const dir = generated({ ...ownProtos, ...example("connect"), "buf.yaml": bufYaml });
  checkAll(dir);
  writeFiles(dir, example("own-protos"));
  checkAll(dir);
});
