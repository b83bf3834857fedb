// `released/` has what `init longrunning` wrote in earlier releases.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { blocksUnder } from "../../install/readme.js";
import { loopbackTypes, startFrontEnd } from "../../recipes/front-end.js";
import { example, generated, runProgram } from "../../recipes/project.js";
import { errorsOfTsc } from "../../support/type-check.js";
import { mustRun, readFiles } from "../../support/workspace.js";
import { env, read } from "./project.js";

const [upgrade] = blocksUnder("Upgrading from 0.2 or 0.3", "sh", "docs/google.md");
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
        "buf.yaml": example("google")["buf.yaml"],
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
