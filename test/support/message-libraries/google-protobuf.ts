import { join } from "node:path";
import { mustRun, writeFiles } from "../workspace.js";

/** protoc 3.20 and older have google-protobuf's generator built in. `.ci/run` installs one. */
export const jsProtoc = process.env.JS_PROTOC;

/** Writes `gen/a_pb.js` for `a.proto`. They need google-protobuf 3. */
export function generateGoogleProtobuf(dir, args, out = "gen") {
  writeFiles(join(dir, out), { "package.json": "{}" });
  mustRun(dir, [jsProtoc, `--js_out=import_style=commonjs:${out}`, ...args]);
}
