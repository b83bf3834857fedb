import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import type { Problem } from "../../support/diagnostic.js";

/** A user's buf or protoc command. Its functions write only to scratch folders, in any order. */
export interface Plan {
  /** The command's uses of this plugin. */
  entries: Entry[];
  /** The command's uses of other plugins. */
  neighbours: Entry[];
  /** The filters by type, as the user wrote them. */
  typeFilters: string[];
  pathFilters: PathFilter[];
  /** Why the compiler would not show this plugin all services in one run. */
  reasonsForSeveralRuns: Problem[];
  /** Whether the command line may name only a part of what the user generates. */
  isNarrowed: boolean;
  /** The input of buf, if that is a single proto. */
  onlyProto?: string | undefined;
  /** Whether its folders may rightly hold the files of protos that are not in its run. */
  mayLeaveOut: boolean;
  /** Whether the real command would first empty its output folders. */
  cleans: boolean;
  /** Runs the compiler. Unless it is to be `quiet`, its warnings and errors go to the user. */
  generate(plugins: Plugins, how?: { quiet: boolean }): Promise<Run>;
  /** Runs the compiler only to see what it would send this plugin. It is quiet unless it is to `showErrors`. */
  record(how?: { showErrors?: boolean; unfiltered?: boolean }): Promise<CodegenRequest[]>;
  /** Gives a test for whether a proto is in the project, in this run or not. */
  findExisting(): Promise<ProtoTest>;
  /** The protos that each of these plugins gets. Nothing if a filter may take a part out of any. */
  findProtosGivenTo(plugins: Plugins, run: Run): Promise<Set<string> | undefined>;
  /** The project's protos on disk. Nothing if the run has only some, or they cannot be listed. */
  findAllProtos(): Promise<string[] | undefined>;
  /** The plan of a command like this one that takes in these protos too, if one is known. */
  widenTo(protos: string[]): Promise<Plan | undefined>;
  /** What the user can do to generate a proto that the run only imports, as a part of a sentence. */
  howToInclude(proto: string): string;
  /** What the user can run to generate the real files, without cleaning. */
  commands(): string[][];
}

/** What the compiler has generated. */
export interface Run {
  plugins: Plugins;
  /** The scratch copy of each file, by the path that the real command would give it. */
  files: Map<string, string>;
  /** What the compiler sent this plugin. */
  codegenRequests: CodegenRequest[];
}

/** Answers a question about the proto with this import path. */
export type ProtoTest = (proto: string) => boolean;

export type Plugins = "this plugin" | "all plugins";

/** One use of a plugin in the command. */
export interface Entry {
  /** What an error calls this entry, such as "plugin 2 of buf.gen.yaml". */
  title: string;
  /** The words that start the plugin, or the name of a remote one. */
  command: string[];
  parameter: string;
  out: string;
}

/** An entry of `paths`, or a `--path`. */
export interface PathFilter {
  path: string;
  /** Whether its input is a folder, so that the path is one on disk. */
  isLocal: boolean;
}

/** The compilers have the well-known types built in, so those always exist. */
export function isBuiltIn(proto: string): boolean {
  return proto.startsWith("google/protobuf/");
}

export function protosToGenerate(codegenRequests: CodegenRequest[]): Set<string> {
  return new Set(codegenRequests.flatMap(({ proto }) => proto.fileToGenerate));
}

/** Whether a word of a command is this plugin: by name, as a path, as a shim or with a version. */
export function namesThisPlugin(word: string): boolean {
  return /(^|[\\/:])protoc-gen-routing(@[^\\/]*|\.(c?js|cmd|bat|exe))?$/i.test(word);
}
