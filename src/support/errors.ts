export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Prints where an error was thrown, if the environment asks for that. */
export function printStackIfAsked(error: unknown): void {
  const isAsked = !["", "0", "false"].includes(process.env.PROTOC_GEN_ROUTING_DEBUG ?? "");
  if (isAsked) console.error(error);
}
