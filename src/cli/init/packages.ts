import { join } from "node:path";
import { pluginName } from "../../support/identity.js";
import { folderWith, shownPath } from "../files-under.js";
import { findExecutable, installCommand, isPlugAndPlay } from "../toolchain/find-tool.js";

/** The path of Google's protos. In a workspace, they may be installed further up. */
function findGoogleProtos(): string | undefined {
  const path = "node_modules/google-proto-files";
  const folder = folderWith(`${path}/package.json`);
  return folder === undefined ? undefined : shownPath(join(folder, path));
}

/** The packages that the client file imports. Only these are needed in production. */
const libraries = [
  "@bufbuild/protobuf",
  "@connectrpc/connect",
  "@connectrpc/connect-node",
  "google-auth-library",
];

/** Throws unless all that the recipe needs is installed. Gives the path of Google's protos. */
export function requirePackages(): string {
  if (isPlugAndPlay) {
    const section = manualSection("Workspaces, pnpm and Yarn");
    throw new Error(`buf cannot read the protos of a Plug'n'Play install; see ${section}`);
  }

  const googleProtos = findGoogleProtos();
  const missingTools: string[] = [];
  if (!findExecutable("buf")) missingTools.push("@bufbuild/buf");
  if (!findExecutable("protoc-gen-es")) missingTools.push("@bufbuild/protoc-gen-es");
  if (googleProtos === undefined) missingTools.push("google-proto-files@5");
  const missingLibraries = libraries.filter((name) => !isInstalled(name));
  const commands: string[] = [];
  if (missingTools.length > 0) commands.push([installCommand("dev"), ...missingTools].join(" "));
  if (missingLibraries.length > 0) commands.push([installCommand(), ...missingLibraries].join(" "));
  if (commands.length > 0 || googleProtos === undefined) {
    throw new Error(
      ["init needs packages that are not installed. To add them, run:", ...commands].join("\n  "),
    );
  }
  return googleProtos;
}

function isInstalled(name: string): boolean {
  return folderWith(`node_modules/${name}/package.json`) !== undefined;
}

/** Names a section of the installed manual's page on Google's APIs. */
export function manualSection(heading: string): string {
  const docs = `node_modules/${pluginName}/docs`;
  return `"${heading}" in ${shownPath(join(folderWith(docs) ?? ".", docs, "google.md"))}`;
}
