import { status } from "@grpc/grpc-js";
import { expect, test } from "vitest";
import { all, clientsOfInit } from "./clients.js";
import { withEmulator } from "./emulators.js";

withEmulator("BIGTABLE", () => {
  test("init's client writes a cell of 6 MB, and reads it by a stream", async () => {
    const { bigtableTableAdmin } = clientsOfInit("bigtable/admin/v2");
    const { bigtable } = clientsOfInit("bigtable/v2");
    const parent = "projects/p/instances/i";
    const tableName = `${parent}/tables/books`;
    await expect(all(bigtable.readRows({ tableName }))).rejects.toMatchObject({
      code: status.NOT_FOUND,
    });
    const table = { columnFamilies: { text: {} } };
    await bigtableTableAdmin.createTable({ parent, tableId: "books", table });

    const value = Buffer.alloc(6e6, "an odd length");
    const cell = { familyName: "text", columnQualifier: Buffer.from("body"), value };
    const mutations = [{ mutation: { case: "setCell", value: cell } }];
    await bigtable.mutateRow({ tableName, rowKey: Buffer.from("1"), mutations });
    const chunks = (await all(bigtable.readRows({ tableName }))).flatMap(({ chunks }) => chunks);
    expect(Buffer.concat(chunks.map((chunk) => chunk.value)).equals(value)).toBe(true);
  });
});
