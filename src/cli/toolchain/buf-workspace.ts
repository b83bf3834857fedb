import { existsSync } from "node:fs";
import type { Tool } from "./find-tool.js";
import { ifCompilerFails, type Sandbox } from "./sandbox.js";

/** Asks buf which protos there are. */
export class BufWorkspace {
  constructor(
    private readonly buf: Tool,
    private readonly configFlags: string[],
    private readonly sandbox: Sandbox,
  ) {}

  /** Whether a proto of that import path is in one of these inputs, or can be imported there. */
  async finder(inputs: string[]): Promise<(proto: string) => boolean> {
    const found = new Set<string>();
    for (const input of new Set(inputs)) {
      // Without a buf.yaml, any folder below may be the root of an input.
      const hasAnyRoot = input === "." && !this.isConfigured();
      for (const path of await this.list([input, "--format=import", "--include-importable"])) {
        found.add(path);
        if (!hasAnyRoot) continue;
        const parts = path.split("/");
        for (let depth = 1; depth < parts.length; depth++) found.add(parts.slice(depth).join("/"));
      }
    }
    return (proto) => found.has(proto);
  }

  /** Where the protos of the working folder are on disk. */
  paths(): Promise<string[]> {
    return this.list(["."]);
  }

  private isConfigured(): boolean {
    return this.configFlags.length > 0 || ["buf.yaml", "buf.work.yaml"].some(existsSync);
  }

  private async list(args: string[]): Promise<string[]> {
    const text = await this.sandbox
      .run(this.buf, ["ls-files", ...this.configFlags, ...args], { quiet: true })
      // An input need not be valid where people always name another.
      .catch(ifCompilerFails(""));
    return text.split(/\r?\n/).filter((line) => line !== "");
  }
}
