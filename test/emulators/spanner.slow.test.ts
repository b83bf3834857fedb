import { status } from "@grpc/grpc-js";
import { expect, test, vi } from "vitest";
import { all, clientsOfInit } from "./clients.js";
import { withEmulator } from "./emulators.js";

async function finish(operations, { name }) {
  const { result } = await vi.waitUntil(async () => {
    const operation = await operations.getOperation({ name });
    return operation.done && operation;
  }, 30_000);
  expect(result.case).toBe("response");
}

withEmulator("SPANNER", () => {
  test("init's clients make a database by operations, write a row, and stream it", async () => {
    const { instanceAdmin, operations } = clientsOfInit("spanner/admin/instance/v1");
    const { databaseAdmin } = clientsOfInit("spanner/admin/database/v1");
    const { spanner } = clientsOfInit("spanner/v1");
    const instance = { config: "projects/p/instanceConfigs/emulator-config", nodeCount: 1 };
    await finish(
      operations,
      await instanceAdmin.createInstance({ parent: "projects/p", instanceId: "shop", instance }),
    );
    await finish(
      operations,
      await databaseAdmin.createDatabase({
        parent: "projects/p/instances/shop",
        createStatement: "CREATE DATABASE books",
        extraStatements: ["CREATE TABLE Books (Title STRING(MAX)) PRIMARY KEY (Title)"],
      }),
    );

    const database = "projects/p/instances/shop/databases/books";
    const { name: session } = await spanner.createSession({ database });
    const values = [{ kind: { case: "stringValue", value: "é😀" } }];
    const row = { table: "Books", columns: ["Title"], values: [{ values }] };
    await spanner.commit({
      session,
      transaction: {
        case: "singleUseTransaction",
        value: { mode: { case: "readWrite", value: {} } },
      },
      mutations: [{ operation: { case: "insert", value: row } }],
    });
    const query = (sql) => all(spanner.executeStreamingSql({ session, sql }));
    const parts = await query("SELECT Title FROM Books");
    expect(parts.flatMap((part) => part.values)).toMatchObject(values);
    await expect(query("SELECT Title FROM Shelves")).rejects.toMatchObject({
      code: status.INVALID_ARGUMENT,
    });
  });
});
