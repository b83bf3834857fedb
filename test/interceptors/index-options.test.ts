import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, test } from "vitest";
import { generateExample, loadIndex } from "../support/example-services.js";
import { HEADER } from "../support/grpc-server.js";
import { useStack } from "./fixture.js";
import { book, gated, soon, streamOf } from "./requests.js";
import { stacks } from "./stacks.js";

/** Metadata in which the header has each of these values. */
const withValues = {
  connect: (entries, values) =>
    new Headers([...Object.entries(entries), ...values.map((value) => [HEADER, value])]),
  "grpc-js"(entries, values, stack) {
    const metadata = stack.metadata(entries);
    for (const value of values) metadata.add(HEADER, value);
    return metadata;
  },
  "nice-grpc": (entries, values, stack) => stack.metadata({ ...entries, [HEADER]: values }),
  "protobuf-ts": (entries, [first, ...rest]) => ({
    ...entries,
    "X-Goog-Request-Params": first,
    [HEADER]: rest,
  }),
};

describe.each(stacks)("$name", (stack) => {
  const f = useStack(stack.name);
  const headers = () => f.attempts().map(({ header }) => header);
  const own = (...values) => ({ metadata: withValues[stack.name](f.entries(), values, stack) });
  let create;
  beforeAll(() => {
    create = loadIndex(f.dir).createRoutingInterceptor;
  });

  test.each([
    [["extra=1"], "shelves/a", "shelf=shelves%2Fa&extra=1"],
    [["extra=a(b)&shelf=mine"], "shelves/a", "extra=a(b)&shelf=mine"],
    [["%73helf="], "shelves/a", "%73helf="],
    [["shelf_id=1&%=2"], "shelves/a", "shelf=shelves%2Fa&shelf_id=1&%=2"],
    [["a=1", "b=2"], "shelves/a", "shelf=shelves%2Fa&a=1&b=2"],
    [["a=1", "b=2", "shelf=3"], "shelves/a", "a=1&b=2&shelf=3"],
    [["a=1", "shelf=2"], "no match", "a=1&shelf=2"],
    [[""], "shelves/a", "shelf=shelves%2Fa"],
    [["a=1", "b=2"], `shelves/${"x".repeat(32_750)}`, "a=1&b=2"],
  ])("merge with the caller's %j, case %#", async (values, name, header) => {
    const shop = f.client(create({ merge: true }));
    await shop("GetBook", { name }, own(...values));
    await shop("ImportBooks", soon({ name }), own(...values));
    expect(headers()).toEqual([[header], [header]]);
  });

  test("merge keeps the caller's header on an empty stream", async () => {
    await f.client(create({ merge: true }))("ImportBooks", streamOf(), own("a=1"));
    expect(headers()).toEqual([["a=1"]]);
  });

  describe("onMissing", () => {
    const reported = async (act, options) => {
      const reports = [];
      await act(create({ ...options, onMissing: (missing) => reports.push(missing) }));
      return reports;
    };
    const path = (method) => `/shop.v1.Shop/${method}`;

    test.each([
      ["no-match", "GetBook", () => ({ name: "books/1" })],
      ["no-match", "ListBooks", () => ({})],
      ["no-match", "ImportBooks", () => streamOf()],
      ["no-match", "SyncBooks", () => soon({}, {})],
      ["too-long", "GetBook", () => book("x".repeat(40_000))],
    ])("is told %s once for %s", async (reason, method, input) => {
      const reports = await reported((ours) => f.client(ours)(method, input(), f.options()));
      expect([reports, headers()]).toEqual([[{ path: path(method), reason }], [[]]]);
    });

    test("is told of a service that the index lacks, whose streams do not wait", async () => {
      const other = stack.open(generateExample(stack.name, ["ByteStream"]), f.server.address);
      const late = gated({});
      const reports = await reported(async (ours) => {
        const bytes = other.client("ByteStream", [ours]);
        await bytes("QueryWriteStatus", {}, own("my=1"));
        const call = bytes("Write", late.stream, f.options());
        await f.until(() => expect(headers()).toEqual([["my=1"], []]));
        late.resume();
        await call;
      });
      other.close();
      const unknown = "/google.bytestream.ByteStream/Write";
      expect(reports).toEqual([{ path: unknown, reason: "unknown-rpc" }]);
    });

    test.each([false, true])("is not told of other calls, with merge=%s", async (merge) => {
      const act = async (ours) => {
        const shop = f.client(ours);
        await shop("GetBook", book("a"));
        await shop("GetBook", {}, own("my=1"));
        await shop("Watch", streamOf({}));
        const signal = AbortSignal.timeout(5);
        await expect(shop("SyncBooks", gated().stream, { signal })).rejects.toThrow();
        await sleep(5);
      };
      expect(await reported(act, { merge })).toEqual([]);
    });

    test("cannot harm the call", async () => {
      const onMissing = () => JSON.parse("{");
      expect(await f.client(create({ onMissing }))("GetBook", {})).toHaveLength(1);
    });

    // The other libraries copy a request before an interceptor sees it.
    if (stack.name !== "grpc-js") return;
    test("is told of a malformed request", async () => {
      const reports = await reported((ours) =>
        expect(f.client(ours)("GetBook", null)).rejects.toThrow("serialization failure"),
      );
      expect(reports).toEqual([{ path: path("GetBook"), reason: "malformed" }]);
    });
  });
});
