// The emulators that come with the Google Cloud CLI. `gcloud` itself is never run.
import { spawn } from "node:child_process";
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, describe, vi } from "vitest";
import { freeAddress, isOpen } from "../support/loopback.js";
import { emptyFolder } from "../support/workspace.js";

const onPath = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

const gcloud = onPath("gcloud");

/** The path of a file of the CLI whose name matches, if it is installed. */
function inCli(folder, name) {
  const path = gcloud && join(realpathSync(gcloud), "../..", folder);
  const found = path && existsSync(path) && readdirSync(path).find((one) => name.test(one));
  return found ? join(path, found) : undefined;
}

const firestore = (port) => [
  onPath("java"),
  "-Duser.language=en",
  "-cp",
  inCli("platform/cloud-firestore-emulator", /^cloud-firestore-emulator\.jar$/),
  "com.google.cloud.datastore.emulator.firestore.CloudFirestore",
  "start",
  "--host=127.0.0.1",
  `--port=${port}`,
];

/** A word of a command is `undefined` if something that it needs is not installed. */
const commands = {
  PUBSUB: (port) => [
    onPath("java"),
    "-jar",
    inCli("platform/pubsub-emulator/lib", /^cloud-pubsub-emulator-.*-all\.jar$/),
    "--host=127.0.0.1",
    `--port=${port}`,
  ],
  FIRESTORE: firestore,
  DATASTORE: (port) => [...firestore(port), "--database-mode=datastore-mode"],
  BIGTABLE: (port) => [
    inCli("platform/bigtable-emulator", /^cbtemulator$/),
    "-host=127.0.0.1",
    `-port=${port}`,
  ],
  SPANNER: (port) => [
    inCli("bin/cloud_spanner_emulator", /^emulator_main$/),
    `--host_port=127.0.0.1:${port}`,
  ],
};

/** Declares tests during which an emulator runs and its variable is set. Without it, they are skipped. */
export function withEmulator(name, declareTests) {
  describe.skipIf(commands[name](0).includes(undefined))(`with ${name}_EMULATOR_HOST`, () => {
    let emulator;
    beforeAll(async () => {
      const address = await freeAddress();
      const port = Number(address.split(":")[1]);
      const [program, ...args] = commands[name](port);
      emulator = spawn(program, args, { cwd: emptyFolder(), stdio: ["ignore", "ignore", "pipe"] });
      let log = "";
      emulator.stderr.on("data", (text) => {
        log += text;
      });
      const isOver = () => emulator.exitCode !== null;
      await vi.waitUntil(async () => isOver() || (await isOpen(port)), { timeout: 120_000 });
      if (isOver()) throw new Error(`the emulator has ended:\n${log}`);
      vi.stubEnv(`${name}_EMULATOR_HOST`, address);
    });
    afterAll(() => {
      vi.unstubAllEnvs();
      emulator?.kill("SIGKILL");
    });
    declareTests();
  });
}
