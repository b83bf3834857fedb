import { join } from "node:path";
import { pluginName } from "../../support/identity.js";
import { folderWith, shownPath, statOf } from "../files-under.js";
import { findExecutable, installCommand, isPlugAndPlay } from "../toolchain/find-tool.js";

export const googleProtos = "node_modules/google-proto-files";

/** What the client file imports. Only these are needed in production. */
const libraries = [
  "@bufbuild/protobuf",
  "@connectrpc/connect",
  "@connectrpc/connect-node",
  "google-auth-library",
];

/** Throws unless all that the recipe needs is installed where the recipe looks for it. */
export function requirePackages(): void {
  const inWorkspaces = manualSection("Workspaces, pnpm and Yarn");
  if (isPlugAndPlay) {
    throw new Error(`buf cannot read the protos of a Plug'n'Play install; see ${inWorkspaces}`);
  }

  const missingTools: string[] = [];
  if (!findExecutable("buf")) missingTools.push("@bufbuild/buf");
  if (!findExecutable("protoc-gen-es")) missingTools.push("@bufbuild/protoc-gen-es");
  if (!isInstalled("google-proto-files")) missingTools.push("google-proto-files@5");
  const missingLibraries = libraries.filter((name) => !isInstalled(name));
  const commands: string[] = [];
  if (missingTools.length > 0) commands.push([installCommand("dev"), ...missingTools].join(" "));
  if (missingLibraries.length > 0) commands.push([installCommand(), ...missingLibraries].join(" "));
  if (commands.length > 0) {
    throw new Error(
      ["init needs packages that are not installed. To add them, run:", ...commands].join("\n  "),
    );
  }

  if (!statOf(googleProtos)) {
    const above = shownPath(folderWith(googleProtos) ?? ".");
    throw new Error(
      `google-proto-files is installed in ${above}, so buf.yaml belongs there, and init writes only here; see ${inWorkspaces}`,
    );
  }
}

function isInstalled(name: string): boolean {
  return folderWith(`node_modules/${name}/package.json`) !== undefined;
}

/** Names a section of the installed manual's page on Google's APIs. */
export function manualSection(heading: string): string {
  const docs = `node_modules/${pluginName}/docs`;
  return `"${heading}" in ${shownPath(join(folderWith(docs) ?? ".", docs, "google.md"))}`;
}
