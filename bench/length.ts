import { getTableRoutingHeader } from "../test/gen/google/bigtable/admin/v2/bigtable_table_admin-BigtableTableAdmin_routing.js";
import { readRowsRoutingHeader } from "../test/gen/google/bigtable/v2/bigtable-Bigtable_routing.js";
import { type HeaderFunction, medians, nanosecondsPerCall, printTable } from "./measure.js";
import { flat } from "./values.js";

export async function benchLength(): Promise<void> {
  const rows = [];
  for (const length of [100, 1000, 10_000, 100_000, 1_000_000, 4_000_000]) {
    const perCharacter = (
      header: HeaderFunction<{ name: string; tableName: string }>,
      unit: string,
      end = "",
    ): (() => number) => {
      const name = flat(
        `${"projects/p/instances/i/tables/".padEnd(length - end.length, unit)}${end}`,
      );
      const perCall = nanosecondsPerCall(header, [{ name, tableName: name }], 4_000_000 / length);
      return () => perCall() / length;
    };
    const ns = await medians(7, {
      "ReadRows, plain": perCharacter(readRowsRoutingHeader, "a"),
      "ReadRows, escaped": perCharacter(readRowsRoutingHeader, "café 1"),
      "ReadRows, 40% brackets": perCharacter(readRowsRoutingHeader, "a-(1)"),
      "ReadRows, no match at the end": perCharacter(readRowsRoutingHeader, "a", "/"),
      "GetTable, many slashes": perCharacter(getTableRoutingHeader, "abc/"),
    });
    const cells = Object.entries(ns).map(([name, value]) => [name, value.toFixed(1)]);
    rows.push({ characters: length, ...Object.fromEntries(cells) });
  }
  printTable("Nanoseconds per character", rows);
}
