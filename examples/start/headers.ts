// `npm start`: calls the functions generated from Google's protos and from proto/.
import { inspect } from "node:util";
import { getTableRoutingHeader } from "../../test/gen/google/bigtable/admin/v2/bigtable_table_admin-BigtableTableAdmin_routing.js";
import { readRowsRoutingHeader } from "../../test/gen/google/bigtable/v2/bigtable-Bigtable_routing.js";
import { getFolderRoutingHeader } from "../../test/gen/google/storage/control/v2/storage_control-StorageControl_routing.js";
import {
  bidiReadObjectRoutingHeader,
  writeObjectRoutingHeader,
} from "../../test/gen/google/storage/v2/storage-Storage_routing.js";
import {
  getBookRoutingHeader,
  watchRoutingHeader,
} from "../../test/gen/shop/v1/shop-Shop_routing.js";

function show<Request>(
  rpc: string,
  header: (request: Request) => string | undefined,
  request: Request,
): void {
  console.log(rpc);
  console.log(
    `  request  ${inspect(request, { breakLength: Infinity, compact: true, depth: null })}`,
  );
  console.log(`  header   ${header(request) ?? "(none)"}\n`);
}

const table = "projects/acme/instances/prod/tables/orders";

show("Bigtable ReadRows", readRowsRoutingHeader, { tableName: table, appProfileId: "batch" });
show("Bigtable ReadRows, through a view", readRowsRoutingHeader, {
  authorizedViewName: `${table}/authorizedViews/eu`,
});
show("Bigtable Admin GetTable, by google.api.http", getTableRoutingHeader, { name: table });
show("Storage BidiReadObject", bidiReadObjectRoutingHeader, {
  readObjectSpec: { bucket: "projects/_/buckets/photos" },
});
show("Storage WriteObject, by a built-in rule", writeObjectRoutingHeader, {
  firstMessage: {
    case: "writeObjectSpec",
    value: { resource: { bucket: "projects/_/buckets/photos" } },
  },
});
show("Storage Control GetFolder", getFolderRoutingHeader, {
  name: "projects/_/buckets/photos/folders/2026/summer",
});
show("Shop GetBook", getBookRoutingHeader, { name: "shelves/poésie (rare)/books/7" });
show("Shop GetBook, with a name that does not match", getBookRoutingHeader, { name: "books/7" });
show("Shop Watch, by proto/rules.yaml", watchRoutingHeader, { start: { shelf: "shelves/7" } });
