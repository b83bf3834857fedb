/** How a file differs from what would be generated. Paths are absolute. */
export type Drift =
  | { kind: "stale"; path: string; texts?: { actual: string; expected: string } }
  | { kind: "missing" | "orphan" | "foreign"; path: string }
  | { kind: "clash"; path: string; plugin: string; proto: string }
  | { kind: "partial"; path: string; lacks: string[]; advice: string[] };
