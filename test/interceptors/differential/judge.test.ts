import { expect, test } from "vitest";
import { judge } from "./judge.js";

/** Each side fails the plays for whose numbers its function says so. */
async function isFault(plainFails, routedFails) {
  const plays = [0, 0];
  const play = async (isRouted) => ({
    fails: (isRouted ? routedFails : plainFails)(plays[Number(isRouted)]++),
  });
  const compare = (plain, routed) => (plain.fails === routed.fails ? {} : { difference: "status" });
  return (await judge(play, compare)).stray !== undefined;
}

const never = () => false;
const every = (nth) => (play) => play % nth === 0;

test.each([
  ["every play with the interceptor fails", never, every(1), true],
  ["half of them fail", never, every(2), true],
  ["one in five fails", never, every(5), true],
  ["one fails", never, every(100), false],
  ["two early ones fail, and no later one", never, (play) => play < 2, false],
  ["the same failure comes without it, however seldom", (play) => play === 20, every(2), false],
])("where %s, the verdict is right", async (_, plainFails, routedFails, expected) => {
  expect(await isFault(plainFails, routedFails)).toBe(expected);
});
