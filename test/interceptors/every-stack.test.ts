import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { asyncContext } from "./differential/neighbours.js";
import { spies } from "./differential/spies.js";
import { useStack } from "./fixture.js";
import { book, gated, streamOf } from "./requests.js";
import { stacks } from "./stacks.js";

describe.each(stacks)("$name", ({ name, written }) => {
  const f = useStack(name);

  async function parentWithDeadline(timeout) {
    const { parent, cancel } = await f.server.openParent(timeout);
    onTestFinished(cancel);
    return { parent };
  }

  describe.each(["ImportBooks", "SyncBooks"])("%s", (method) => {
    test("opens in the async context of its caller, whoever sends the first message", async () => {
      const seen = [];
      const spy = spies[name]((_, [event, context]) => seen.push([event, context]));
      const late = gated(book("a"));
      const around = (write) => asyncContext.run("b", write);
      const options = f.options("succeed", written && { around });
      const call = asyncContext.run("a", f.client(f.ours, spy), method, late.stream, options);
      await sleep(5);
      around(late.resume);
      await call;
      expect(seen[0]).toEqual(["call", "a"]);
    });

    // nice-grpc has no deadlines.
    if (name !== "nice-grpc") {
      test("tells the server the deadline that the caller set", async () => {
        const late = gated(book("a"));
        const deadline = Date.now() + 60_000;
        const call = f.client(f.ours)(
          method,
          late.stream,
          f.options("succeed", { timeout: 60_000 }),
        );
        setTimeout(late.resume, 600);
        await call;
        expect(Math.abs(f.attempts()[0].deadline - deadline)).toBeLessThan(400);
      });

      test.each([
        ["back", -3_600_000],
        ["forward", 3_600_000],
      ])("keeps the time that is left, if the clock is set %s in the wait", async (_, step) => {
        const limits = [{ timeout: 60_000 }];
        if (written) limits.push({ callOptions: { deadline: Date.now() + 60_000 } });
        if (written) limits.push({ callOptions: await parentWithDeadline(60_000) });
        if (name === "protobuf-ts") limits.push({ timeout: new Date(Date.now() + 60_000) });
        const lates = limits.map(() => gated(book("a")));
        const calls = limits.map((limit, index) =>
          f.client(f.ours)(method, lates[index].stream, f.options("succeed", limit)),
        );
        await sleep(5);
        vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + step });
        onTestFinished(() => vi.useRealTimers());
        for (const late of lates) late.resume();
        await Promise.all(calls);
        const tensOfSeconds = ({ deadline }) => Math.round((deadline - Date.now()) / 10_000);
        expect(f.attempts().map(tensOfSeconds)).toEqual(limits.map(() => 6));
      });
    }

    test("sends the metadata that the call was made with", async () => {
      const late = gated(book("a"));
      const metadata = f.stack.metadata({ ...f.entries(), authorization: "mine" });
      const call = f.client(f.ours)(method, late.stream, { metadata });
      await sleep(5);
      if (metadata.set) metadata.set("authorization", "another's");
      else metadata.authorization = "another's";
      late.resume();
      await call;
      expect(f.attempts()[0].metadata.authorization).toBe("mine");
    });
  });

  test("a header is sent up to 7,168 characters, and left out beyond", async () => {
    const shop = f.client(f.ours);
    const longest = "x".repeat(7168 - "shelf=shelves%2F".length);
    await shop("GetBook", book(`${longest}x`), f.options());
    await shop("GetBook", book(longest), f.options());
    expect(f.attempts().map(({ header }) => header)).toEqual([[], [`shelf=shelves%2F${longest}`]]);
  });

  test("a huge routing field harms neither its call nor another on the connection", async () => {
    const shop = f.client(f.ours);
    const huge = book("書".repeat(12_000));
    await Promise.all([
      shop("GetBook", book("a"), f.options("be slow")),
      sleep(20).then(() => shop("ImportBooks", streamOf(huge), f.options())),
      expect(
        sleep(20).then(() => shop("GetBook", huge, f.options("fail at once"))),
      ).rejects.toThrow(),
    ]);
    const headers = f.attempts().flatMap(({ header }) => header);
    expect([f.attempts().length, headers]).toEqual([3, ["shelf=shelves%2Fa"]]);
  });
});
