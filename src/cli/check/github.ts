import type { Diagnostic } from "../../support/diagnostic.js";
import { oneLine } from "../../support/escape.js";
import { pluginName } from "../../support/identity.js";
import { shownPath } from "../files-under.js";
import type { Drift } from "./drift.js";

const explanations = {
  stale: "differs from what would be generated",
  missing: "would be generated, but is not there",
  partial: "lacks a service whose module lies beside it",
  orphan: "would no longer be generated",
  foreign: "is not from this plugin, and generating would overwrite it",
  clash: "would be written by another plugin too",
};

/** Workflow commands, which GitHub shows on the files of a pull request. */
export function gitHubAnnotations(
  warnings: Diagnostic[],
  drift: Drift[],
  workspace: string,
): string[] {
  const file = (path: string): string =>
    `file=${shownPath(path, workspace).replace(/[%\r\n:,]/g, encodeURIComponent)},`;
  return [
    ...warnings.map(({ severity, problem: { cause, fix }, place }) => {
      const line = place?.at && "line" in place.at ? `line=${place.at.line},` : "";
      const text = [cause, fix].map((part) => oneLine(part).replaceAll("%", "%25")).join("%0A");
      const level = severity === "note" ? "notice" : "warning";
      return `::${level} ${place ? file(place.file) : ""}${line}title=${pluginName}::${text}`;
    }),
    ...drift.map(
      ({ kind, path }) =>
        `::error ${file(path)}title=${pluginName}::This ${kind === "clash" ? "" : `${kind} `}file ${explanations[kind]}.`,
    ),
  ];
}
