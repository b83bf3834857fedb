// Asks buf which protos a project has, whether or not they are in a run.
import { existsSync } from "node:fs";
import { messageOf } from "../../support/errors.js";
import { FlagError } from "./arguments.js";
import type { Tool } from "./find-tool.js";
import { isBuiltIn, type ProtoTest } from "./plan.js";
import { NoRoomError, type Sandbox } from "./sandbox.js";

/** The first release whose `ls-files` gives import paths. */
const oldestBuf = "1.32.0";

/** What buf has listed, or why it could not. */
type Listing = { files: string[] } | { failure: unknown };

/** `buf ls-files`, with the user's `--config` if there is one. */
export class BufLister {
  constructor(
    private readonly buf: Tool,
    private readonly configFlags: string[],
    private readonly sandbox: Sandbox,
  ) {}

  /** The paths of the protos below the working folder, unless buf cannot list them. */
  async filesHere(): Promise<string[] | undefined> {
    const listing = await this.list(["."]);
    return "files" in listing ? listing.files : undefined;
  }

  /**
   * Gives a test for whether one of these inputs has a proto. An input need not be valid where
   * people always name another, so the test throws only if a listing that failed may have the proto.
   */
  async findExisting(inputs: Iterable<string>): Promise<ProtoTest> {
    const isConfigured =
      this.configFlags.length > 0 || ["buf.yaml", "buf.work.yaml"].some(existsSync);
    const found = new Set<string>();
    const failures: unknown[] = [];
    for (const input of inputs) {
      const listing = await this.list([input, "--format=import", "--include-importable"]);
      if ("failure" in listing) {
        failures.push(listing.failure);
        continue;
      }
      // Without a buf.yaml, any folder below may be the root of an input.
      const hasUnknownRoots = !isConfigured && input === ".";
      for (const path of hasUnknownRoots ? listing.files.flatMap(endsOf) : listing.files) {
        found.add(path);
      }
    }
    return (proto) => {
      if (found.has(proto) || isBuiltIn(proto)) return true;
      if (failures.length > 0) throw cannotTell(proto, failures[0]);
      return false;
    };
  }

  private async list(args: string[]): Promise<Listing> {
    const command = ["ls-files", ...this.configFlags, ...args];
    try {
      const output = await this.sandbox.run(this.buf, command, { quiet: true });
      return { files: output.match(/.+/g) ?? [] };
    } catch (failure) {
      if (failure instanceof NoRoomError) throw failure;
      // buf fails for a folder without protos, but that is an answer.
      return messageOf(failure).includes("had no .proto files") ? { files: [] } : { failure };
    }
  }
}

/** `a/b/c.proto`, `b/c.proto` and `c.proto` for the first of these. */
function endsOf(path: string): string[] {
  const parts = path.split("/");
  return parts.map((_, start) => parts.slice(start).join("/"));
}

function cannotTell(proto: string, failure: unknown): Error {
  const question = `cannot tell whether ${proto} still exists`;
  if (failure instanceof FlagError) {
    return new Error(`${question}, since this buf is too old; install buf ${oldestBuf} or later`);
  }
  return new Error(`${question}: ${messageOf(failure)}`);
}
