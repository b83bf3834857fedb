/** How often a script is played while it looks suspect, and how many strays are then too many. */
const rounds = [
  { plays: 6, strays: 2 },
  { plays: 24, strays: 4 },
];

/**
 * Sockets and timers race, so one difference proves nothing. A stray is a run with the interceptor
 * that agrees with no run without it, and a script is at fault if strays keep coming.
 */
export async function judge(play, compare) {
  const plain = [];
  const routed = [];
  const playBoth = async () => {
    // The first try is impatient, since the libraries have hangs of their own.
    const patience = plain.length === 0 ? 200 : undefined;
    plain.push(await play(false, patience));
    routed.push(await play(true, patience));
  };
  const agreementOf = (run) =>
    plain.map((other) => compare(other, run)).find(({ difference }) => difference === undefined);

  await playBoth();
  const first = agreementOf(routed[0]);
  if (first) return { plain, routed, excuses: first.excuse ? [first.excuse] : [] };
  let stray;
  for (const { plays, strays } of rounds) {
    while (plain.length < plays) await playBoth();
    const found = routed.filter((run) => !agreementOf(run));
    if (found.length < strays) {
      const excuse = routed.map(agreementOf).find(Boolean).excuse;
      return { plain, routed, excuses: excuse ? [excuse, "race"] : ["race"] };
    }
    stray = found.at(-1);
  }
  return { plain, routed, excuses: [], stray };
}
