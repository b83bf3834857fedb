import { status } from "@grpc/grpc-js";
import { expect, test } from "vitest";
import { clientsOfInit } from "./clients.js";
import { withEmulator } from "./emulators.js";

withEmulator("DATASTORE", () => {
  test("init's client inserts an entity once, and looks it up", async () => {
    const { datastore } = clientsOfInit("datastore/v1");
    const projectId = "p";
    const path = [{ kind: "Book", idType: { case: "id", value: 2n ** 60n + 1n } }];
    const key = { partitionId: { projectId }, path };
    const properties = { title: { valueType: { case: "stringValue", value: "é😀" } } };
    const nonTransactional = 2;
    const insert = () =>
      datastore.commit({
        projectId,
        mode: nonTransactional,
        mutations: [{ operation: { case: "insert", value: { key, properties } } }],
      });
    await insert();
    const { found } = await datastore.lookup({ projectId, keys: [key] });
    expect(found).toMatchObject([{ entity: { key, properties } }]);
    await expect(insert()).rejects.toMatchObject({ code: status.ALREADY_EXISTS });
  });
});
