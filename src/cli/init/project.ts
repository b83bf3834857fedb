import { join } from "node:path";
import { messageOf } from "../../support/errors.js";
import { pluginName } from "../../support/identity.js";
import { readText } from "../../support/read-text.js";
import { folderWith, shownPath, statOf } from "../files-under.js";
import { findExecutable, isPlugAndPlay } from "../toolchain/find-tool.js";
import { installCommand } from "../toolchain/install-command.js";

/** What `init` must know of the working folder. */
export interface Project {
  isTypeScript: boolean;
  /** The `type` in the package.json that governs the folder. */
  type: "module" | "commonjs" | undefined;
}

export const googleProtos = "node_modules/google-proto-files";

export function readProject(): Project {
  const isTypeScript = statOf("tsconfig.json") !== undefined;
  const folder = folderWith("package.json");
  if (folder === undefined) return { isTypeScript, type: undefined };
  const manifest = join(folder, "package.json");
  const text = readText(manifest);
  try {
    return { isTypeScript, type: JSON.parse(text).type };
  } catch (error) {
    throw new Error(`${shownPath(manifest)} is not valid JSON: ${messageOf(error)}`);
  }
}

/** Throws unless all that the recipe needs is installed where the recipe looks for it. */
export function requirePackages(): void {
  const inWorkspaces = `see "Workspaces, pnpm and Yarn" in ${manualPage("google.md")}`;
  if (isPlugAndPlay) {
    throw new Error(`buf cannot read the protos of a Plug'n'Play install; ${inWorkspaces}`);
  }
  const has = (name: string): unknown => folderWith(`node_modules/${name}/package.json`);
  const found = {
    "@bufbuild/buf": findExecutable("buf"),
    "@bufbuild/protoc-gen-es": findExecutable("protoc-gen-es"),
    "@bufbuild/protobuf": has("@bufbuild/protobuf"),
    "@connectrpc/connect": has("@connectrpc/connect"),
    "@connectrpc/connect-node": has("@connectrpc/connect-node"),
    "google-auth-library": has("google-auth-library"),
    "google-proto-files@5": has("google-proto-files"),
  };
  const missing = Object.entries(found).flatMap(([name, where]) => (where ? [] : name));
  if (missing.length > 0) {
    const command = [installCommand(), ...missing].join(" ");
    throw new Error(`init needs packages that are not installed. To add them, run:\n  ${command}`);
  }
  if (!statOf(googleProtos)) {
    const above = shownPath(folderWith(googleProtos) ?? ".");
    throw new Error(
      `google-proto-files is installed in ${above}, so buf.yaml belongs there, and init writes only here; ${inWorkspaces}`,
    );
  }
}

/** Where a page of the installed manual is. */
export function manualPage(name: string): string {
  const docs = `node_modules/${pluginName}/docs`;
  return shownPath(join(folderWith(docs) ?? ".", docs, name));
}
