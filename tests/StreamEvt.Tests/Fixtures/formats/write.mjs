// Writes frame.parquet with Arrow's Rust writer (npm: apache-arrow, parquet-wasm), in the types that pandas uses.
import { writeFileSync } from "node:fs";
import * as arrow from "apache-arrow";
import { Table, writeParquet } from "parquet-wasm";

const nanoseconds = [0n, 6n, 12n].map((hour) => (1704067200n + hour * 3600n) * 1_000_000_000n);
const type = new arrow.TimestampNanosecond("Europe/Paris");
const frame = new arrow.Table({
  when: arrow.makeVector(arrow.makeData({ type, data: BigInt64Array.from(nanoseconds) })),
  key: arrow.vectorFromArray(["roof", "roof", "roof"], new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())),
  level: arrow.vectorFromArray([401.5, null, 402.25], new arrow.Float64()),
  __index_level_0__: arrow.vectorFromArray([3n, 4n, 9n], new arrow.Int64()),
});
writeFileSync("frame.parquet", writeParquet(Table.fromIPCStream(arrow.tableToIPC(frame, "stream"))));
