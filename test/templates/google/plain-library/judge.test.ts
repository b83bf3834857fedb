import { expect, test } from "vitest";
import { judge } from "./judge.js";

const script = { calls: [{ method: "getBook", ending: "OK" }] };

/** Each side fails the plays whose numbers are listed for it. */
function playing(ofPlain, ofOurs) {
  const plays = [0, 0];
  return async (_, isOurs) => {
    const fails = (isOurs ? ofOurs : ofPlain).includes(plays[Number(isOurs)]++);
    return { stderr: "", exits: true, isTidy: true, calls: [{ status: fails ? 14 : "OK" }] };
  };
}

test.each([
  ["one in seven of our plays fails", [], [0, 7, 14, 21, 28], true],
  ["one play fails", [], [0], false],
  ["two early plays fail, and no later one", [], [0, 4], false],
  ["both sides fail now and then", [2, 5], [0, 4, 7], false],
])("where %s, the script is at fault: %j, %j, %s", async (_, ofPlain, ofOurs, isFault) => {
  expect((await judge("connect", playing(ofPlain, ofOurs), script)).isFault).toBe(isFault);
});

test.each([
  ["grpc-js", "is kept", true],
  ["grpc-js", "limits pings", true],
  ["nginx", "is kept", true],
  ["grpc-js", "retires when old", false],
])(
  "on %s with a connection that %s, refusing half of our uploads is a fault: %s",
  async (server, connection, isFault) => {
    const upload = { server, connection, calls: [{ method: "importBooks", ending: "OK" }] };
    let plays = 0;
    const play = async (_, isOurs) => {
      const isRefused = isOurs && plays++ % 2 === 0;
      const outcome = isRefused ? { status: 14, message: "REFUSED_STREAM" } : { status: "OK" };
      return { stderr: "", exits: true, isTidy: true, calls: [outcome] };
    };
    expect((await judge("connect", play, upload)).isFault ?? false).toBe(isFault);
  },
);
