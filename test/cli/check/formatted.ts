// A repository with formatters, for the two formatter.*.ts files.
import { join } from "node:path";
import { protoOf, repositoryAfter, template } from "../../support/repository.js";
import { buf, nodeModules } from "../../support/tools.js";

export const tools = {
  buf,
  prettier: join(nodeModules, ".bin/prettier"),
  biome: join(nodeModules, ".bin/biome"),
  cat: "/bin/cat",
};
export const changedA = { "proto/a/a.proto": protoOf("a", "{k=changed/*}") };
export const licence = "/* Licensed to nobody. */\n";
export const files = {
  "buf.gen.yaml": `${template}    opt: index=true\n`,
  ".prettierrc": '{ "singleQuote": true, "semi": false, "printWidth": 40 }',
  "biome.json": '{ "javascript": { "formatter": { "quoteStyle": "single" } } }',
  "my tools/licence.sh": `echo '${licence.trim()}'; /bin/cat /dev/stdin`,
};
export const generated = () => repositoryAfter("buf generate", files, tools);
