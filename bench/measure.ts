export function median(samples: number[]): number {
  return samples.toSorted((a, b) => a - b)[samples.length >> 1] ?? Number.NaN;
}

/** Runs the contenders in turn for some rounds, so that a noisy moment hits them all alike. */
export async function medians<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => number | Promise<number>>,
): Promise<Record<Name, number>> {
  const names = Object.keys(contenders) as Name[];
  const samples = new Map(names.map((name): [Name, number[]] => [name, []]));
  for (let round = 0; round < rounds; round++) {
    // Whoever follows a contender pays for some of its garbage, so the order changes.
    const order = round % 2 === 0 ? names : names.toReversed();
    for (const name of order) samples.get(name)?.push(await contenders[name]());
  }
  const entries = Array.from(samples, ([name, values]) => [name, median(values)]);
  return Object.fromEntries(entries);
}

export type HeaderFunction<Request> = (request: Request) => string | undefined;

let loops = 0;

/** Gives a function that measures the nanoseconds per call of `header`. */
export function nanosecondsPerCall<Request>(
  header: HeaderFunction<Request>,
  requests: Request[],
  passes: number,
): () => number {
  // Each contender gets a loop of its own, or V8 would tune a shared one for the first it sees.
  // Reading the last character flattens the result, as sending it would.
  const loop = new Function(
    "header",
    "requests",
    `let sum = ${loops++};
    for (let pass = 0; pass < ${passes}; pass++) {
      for (let index = 0; index < requests.length; index++) {
        const value = header(requests[index]);
        if (value) sum ^= value.charCodeAt(value.length - 1);
      }
    }
    return sum;`,
  );
  return () => {
    const start = performance.now();
    loop(header, requests);
    return ((performance.now() - start) * 1e6) / (passes * requests.length);
  };
}

export function times(ratio: number): string {
  return `${ratio.toFixed(2)}x`;
}

/** Prints Markdown, ready for docs/benchmarks.md. */
export function printTable(title: string, rows: Record<string, string | number>[]): void {
  const columns = Object.keys(rows[0] ?? {});
  const cell = (value: string | number): string =>
    typeof value === "number" ? Math.round(value).toLocaleString("en-US") : value;
  const lines = [columns, columns.map(() => "---"), ...rows.map((row) => Object.values(row))];
  console.log(`\n## ${title}\n`);
  for (const line of lines) console.log(`| ${line.map(cell).join(" | ")} |`);
}
