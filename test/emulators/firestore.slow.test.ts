import { readFileSync } from "node:fs";
import { join } from "node:path";
import { status } from "@grpc/grpc-js";
import { Metadata } from "nice-grpc";
import { describe, expect, test } from "vitest";
import { runProgram } from "../support/example-project.js";
import { googleProject } from "../support/google-recipes.js";
import { root } from "../support/tools.js";
import { writeFiles } from "../support/workspace.js";
import { clientsOfInit, converse, niceGrpcClient, recipeFor } from "./clients.js";
import { withEmulator } from "./emulators.js";

/** Each library has its own form for a oneof, and its own way to set a header. */
const libraries = {
  connect: {
    client: () => clientsOfInit("firestore").firestore,
    oneof: (name, member, value) => ({ [name]: { case: member, value } }),
    member: (message, name, member) => message[name].case === member && message[name].value,
  },
  "nice-grpc": {
    client: () => niceGrpcClient("firestore", "Firestore"),
    oneof: (_, member, value) => ({ [member]: value }),
    member: (message, _, member) => message[member],
    asOwner: { metadata: Metadata({ authorization: "Bearer owner" }) },
  },
};

withEmulator("FIRESTORE", () => {
  describe.each(Object.entries(libraries))("%s", (library, { client, oneof, member, asOwner }) => {
    const book = (name, title) => ({
      name,
      fields: { title: oneof("valueType", "stringValue", title) },
    });
    const titleOf = ({ fields }) => member(fields.title, "valueType", "stringValue");

    test.each(["(default)", "named"])("writes, reads and listens in %s", async (id) => {
      const firestore = client();
      const database = `projects/${library}/databases/${id}`;
      const name = `${database}/documents/books/1`;
      await expect(firestore.getDocument({ name })).rejects.toMatchObject({
        code: status.NOT_FOUND,
      });
      await firestore.updateDocument({ document: book(name, `in ${id}`) });
      expect(titleOf(await firestore.getDocument({ name }))).toBe(`in ${id}`);

      const target = { targetId: 1, ...oneof("targetType", "documents", { documents: [name] }) };
      const titles = [];
      const request = { database, ...oneof("targetChange", "addTarget", target) };
      await converse(firestore.listen, request, async (response) => {
        const change = member(response, "responseType", "documentChange");
        if (!change) return false;
        if (titles.push(titleOf(change.document)) > 1) return true;
        await firestore.updateDocument({ document: book(name, "changed") });
        return false;
      });
      expect(titles).toEqual([`in ${id}`, "changed"]);
    });

    test("makes the calls that only the emulator's owner may", async () => {
      const firestore = client();
      const database = `projects/${library}-owner/databases/(default)`;
      const parent = `${database}/documents`;
      const writes = [oneof("operation", "update", book(`${parent}/shelves/1/books/1`, "a"))];
      await firestore.batchWrite({ database, writes }, asOwner);
      const { collectionIds } = await firestore.listCollectionIds({ parent }, asOwner);
      expect(collectionIds).toEqual(["shelves"]);
      const listing = { parent, collectionId: "shelves", showMissing: true };
      const { documents } = await firestore.listDocuments(listing, asOwner);
      expect(documents.map(({ name }) => name)).toEqual([`${parent}/shelves/1`]);
    });
  });

  test.each([
    ["nice-grpc", "nice-grpc", (call) => call()],
    [
      "grpc-js",
      "@grpc/grpc-js",
      (call) => `new Promise((done, fail) => ${call("(e) => e ? fail(e) : done()")})`,
    ],
    ["protobuf-ts", "@grpc/grpc-js", (call) => call()],
  ])(
    "%s is refused without the manual's argument, and not with it",
    async (library, from, promise) => {
      const manual = readFileSync(join(root, "docs/google-grpc.md"), "utf8");
      const [, argument] = new RegExp(`^\\| ${library} \\| \`(.*Bearer owner.*)\``, "m").exec(
        manual,
      );
      // protobuf-ts needs every field.
      const request = JSON.stringify({
        parent: "projects/p/databases/(default)/documents",
        pageSize: 0,
        pageToken: "",
        consistencySelector: {},
      });
      const calls = [[request], [request, argument]].map((args) =>
        promise((...more) => `publisher.listCollectionIds(${[...args, ...more]})`),
      );
      const dir = googleProject(library);
      writeFiles(dir, {
        "as-owner.ts": `import { Metadata } from "${from}";
        ${recipeFor(library, "firestore", "Firestore")}
        for (const call of [${calls.map((call) => `async () => ${call}`)}]) {
          console.log(await call().then(() => "done", (error) => error.message));
        }
        process.exit();`,
      });
      const { FIRESTORE_EMULATOR_HOST } = process.env;
      expect(await runProgram(dir, "as-owner.ts", { FIRESTORE_EMULATOR_HOST })).toMatch(
        /^.*admin authentication.*\ndone\n$/,
      );
    },
  );
});
