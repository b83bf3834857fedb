import { compareRuns } from "./agree.js";

/** How often a script is played while ours looks worse, and how many differences are then too many. */
const rounds = [
  { plays: 8, margin: 2 },
  { plays: 32, margin: 4 },
];

const isWorse = (findings) => findings.some(({ difference }) => difference);

/**
 * Sockets and timers race, and a race favours neither side. So a difference is a fault if it comes
 * again, and clearly more often than its opposite.
 */
export async function judge(library, play, script) {
  const playBoth = async () => {
    const [plain, ours] = await Promise.all([play(script, false), play(script, true)]);
    const findings = compareRuns(library, script, plain, ours);
    return { script, plain, ours, findings, opposite: compareRuns(library, script, ours, plain) };
  };
  const first = await playBoth();
  if (!isWorse(first.findings)) return first;
  const all = [first];
  for (const { plays, margin } of rounds) {
    while (all.length < plays) all.push(await playBoth());
    const worse = all.filter(({ findings }) => isWorse(findings)).length;
    const better = all.filter(({ opposite }) => isWorse(opposite)).length;
    if (worse < margin + 3 * better) return { ...first, isFault: false, isRace: true };
  }
  return { ...first, isFault: true };
}
