import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { example, installed } from "../../support/example-project.js";
import { googleService, init, refusal, routed, withNotesApi } from "../../support/init-project.js";
import { writeFiles } from "../../support/workspace.js";

// test/install/init.test.ts goes the whole way, from the tarball and the README.

test("beside a buf.work.yaml that buf refuses, it writes nothing", () => {
  expect(refusal(installed({ "buf.work.yaml": "" }), "pubsub")).toContain("buf.work.yaml");
});

test("a bad argument is refused", () => {
  const dir = installed({});
  for (const args of [[], ["pubsub", "kms"], ["--force"]]) {
    expect(refusal(dir, ...args)).toContain("init takes the name of one API");
  }
  expect(refusal(dir, "pubsbu")).toContain("the nearest are:\n  google/pubsub/v1\n");
});

test("missing tools and libraries get a command each, for the project's package manager", () => {
  const dir = installed({});
  for (const name of [".bin/buf", "@connectrpc", "google-auth-library"]) {
    rmSync(join(dir, "node_modules", name));
  }
  const libraries = "@connectrpc/connect @connectrpc/connect-node google-auth-library";
  expect(refusal(dir, "pubsub")).toContain(
    `\n  npm install --save-dev @bufbuild/buf\n  npm install ${libraries}\n`,
  );
  writeFiles(dir, { "pnpm-lock.yaml": "" });
  expect(refusal(dir, "pubsub")).toContain(
    `\n  pnpm add -D @bufbuild/buf\n  pnpm add ${libraries}\n`,
  );
});

test("an API that only writes gets no call to run", () => {
  const dir = withNotesApi(
    googleService("Notes", "notes.googleapis.com", "", routed("DeleteNote(Note) returns (Note)")),
  );
  const { status, stdout, stderr } = init(dir, "notes");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^Generating .*\n$/)]);
  expect(stdout).toMatch(/^Wrote .*\nNo RPC of this API is known to only read.*\n$/);
});

test("a failed generation gives the compiler's error", () => {
  const broken = "node_modules/google-proto-files/google/broken/v1/broken.proto";
  const dir = installed({});
  writeFiles(dir, { [broken]: 'syntax = "proto3";\nservice A { rpc Get(B) returns (B); }' });
  expect(refusal(dir, "broken")).toContain(`${broken}:2:`);
});

test("a set-up without Connect gets the line for a second API, and no packages to install", () => {
  const dir = installed({ "buf.gen.yaml": example("google")["buf.gen.yaml"] });
  rmSync(join(dir, "node_modules/@connectrpc"));
  const message = refusal(dir, "pubsub");
  expect(message).toContain("\n      - node_modules/google-proto-files/google/pubsub/v1\n");
  expect(message).not.toMatch(/install|createGoogleTransport/);
});

test("for a second API, it shows the client of every service", () => {
  const services = ["A", "B", "C", "D", "E"].map((name) => googleService(name, "x", "", ""));
  const dir = withNotesApi(services.join("\n"), {
    "buf.gen.yaml": example("google")["buf.gen.yaml"],
    "client.js": example("google")["client.ts"],
  });
  const names = refusal(dir, "notes").match(/(?<=import \{ )\w(?= \})|(?<=createClient\()\w/g);
  expect(names.join("")).toBe("ABCDEABCDE");
});

test("for a second API, the service that has operations is among those that it shows", () => {
  const services = ["A", "B", "C"].map((name) => googleService(name, "x", "", ""));
  const dir = withNotesApi(services.join("\n"), {
    "buf.gen.yaml": example("google")["buf.gen.yaml"],
    "client.js": example("google")["client.ts"],
  });
  const proto = 'import "google/longrunning/operations.proto"; service Z {}';
  writeFiles(dir, { "node_modules/google-proto-files/google/notes/v1/z.proto": proto });
  expect(refusal(dir, "notes")).toMatch(/import \{ Z \}.*Operations, createGoogleTransport\(Z\)/s);
});
