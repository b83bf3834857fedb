import type { Diagnostic } from "../../support/diagnostic.js";
import { oneLine } from "../../support/escape.js";
import { pluginName } from "../../support/identity.js";
import { shownPath } from "../files-under.js";
import type { Drift } from "./drift.js";

const explanations: Record<Drift["kind"], string> = {
  stale: "This stale file differs from what would be generated.",
  missing: "This missing file would be generated, but is not there.",
  partial: "This partial file lacks a service whose module lies beside it.",
  orphan: "This orphan file would no longer be generated.",
  nested: "This nested file is from another output folder, and buf would delete it.",
  foreign: "This foreign file is not from this plugin, and generating would overwrite it.",
  clash: "This file would be written by another plugin too.",
};

/** Workflow commands, which GitHub shows on the files of a pull request. */
export function gitHubAnnotations(
  warnings: Diagnostic[],
  drift: Drift[],
  workspace: string,
): string[] {
  const title = `title=${pluginName}`;
  const fileProperty = (path: string): string =>
    `file=${shownPath(path, workspace).replace(/[%\r\n:,]/g, encodeURIComponent)}`;

  const commands: string[] = [];
  for (const { severity, problem, place } of warnings) {
    const properties = place ? [fileProperty(place.file)] : [];
    if (place?.at && "line" in place.at) properties.push(`line=${place.at.line}`);
    const level = severity === "note" ? "notice" : "warning";
    const lines = [problem.cause, problem.fix].map((line) => oneLine(line).replaceAll("%", "%25"));
    commands.push(`::${level} ${[...properties, title].join(",")}::${lines.join("%0A")}`);
  }
  for (const { kind, path } of drift) {
    commands.push(`::error ${fileProperty(path)},${title}::${explanations[kind]}`);
  }
  return commands;
}
