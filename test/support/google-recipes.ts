// Each recipe for Google, generated for Pub/Sub, Firestore, Spanner and BigQuery Storage.

import { toolPath } from "./compile.js";
import { example, generated } from "./example-project.js";
import { blocksUnder } from "./manual.js";
import { buf } from "./tools.js";
import { mustRun, oncePerRun } from "./workspace.js";

const apis = ["pubsub/v1", "firestore/v1", "spanner/v1", "cloud/bigquery/storage/v1"];
const niceGrpc = example("google-nice-grpc")["buf.gen.yaml"];

/** The buf.gen.yaml for Google with the plugins of a recipe of clients.md. */
export function withPluginsOf(recipe) {
  const [plugins] = blocksUnder(recipe, "yaml", "docs/clients.md");
  return niceGrpc.replace(/^plugins:.*/ms, plugins.replace("index=true", "$&, google=true"));
}

function forAllApis(genYaml) {
  return genYaml.replace(/^(.*\/google\/)\S+ # your API$/m, (_, start) =>
    apis.map((api) => start + api).join("\n"),
  );
}

function generate(library) {
  const own = { connect: example("google")["buf.gen.yaml"], "nice-grpc": niceGrpc };
  const files = {
    ...example("google"),
    "buf.gen.yaml": forAllApis(own[library] ?? withPluginsOf(library)),
    "cjs/package.json": "{}",
  };
  const dir = generated(files, { allApis: true });
  if (library === "grpc-js") {
    const [commands] = blocksUnder("grpc-js", "sh", "docs/google-grpc.md");
    const exporting = commands
      .replace(/^npm .*/m, "")
      .replace("npx buf", buf)
      .replace("pubsub/v1", `{${apis}}`);
    mustRun(dir, ["bash", "-ec", exporting], { env: { PATH: toolPath() } });
  }
  return dir;
}

export const googleProject = (library) => oncePerRun(`google-${library}`, () => generate(library));

/** A recipe's program without its last line, which makes the call. */
export function setUpOf(library) {
  const [program] = Object.entries(example(`google-${library}`))
    .filter(([name]) => name.startsWith("main."))
    .map(([, text]) => text);
  return program.replace(/.*\n$/, "");
}
