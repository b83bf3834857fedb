import type { LibraryName } from "../../emit/messages/libraries.js";
import { oneofStyles } from "../../emit/messages/ts-proto.js";
import type { PluginParameter } from "./parameter.js";
import { trueValues } from "./table.js";

/** Options that fit only some message libraries. With another, the header would go missing. */
const restrictions: { name: string; values: readonly string[]; messages: LibraryName[] }[] = [
  { name: "oneof", values: oneofStyles, messages: ["ts-proto"] },
  { name: "keep_case", values: trueValues, messages: ["ts-proto", "protobufjs"] },
  { name: "interceptor", values: ["connect"], messages: ["protobuf-es"] },
  { name: "interceptor", values: ["protobuf-ts"], messages: ["protobuf-ts"] },
];

export function findConflicts(given: PluginParameter, messages: LibraryName): string[] {
  return restrictions
    .filter(({ name, values }) => values.includes(given.last(name) ?? ""))
    .filter((restriction) => !restriction.messages.includes(messages))
    .map(
      ({ name, messages: valid }) =>
        `option "${name}=${given.last(name)}" does not go with messages=${messages}; it needs messages=${valid.join(" or messages=")}`,
    );
}
