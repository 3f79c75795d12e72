// Parquet stores an instant in UTC. Arrow, and so pandas and Polars, note its time zone in a schema of their own, which
// is a FlatBuffer after Arrow's Message.fbs and Schema.fbs.
import { ensure } from "./unpacking.js";

/** The positions of the fields that matter here, within their tables. */
const [MESSAGE_HEADER, SCHEMA_FIELDS, TIMESTAMP_ZONE] = [2, 1, 1];
const FIELD = { name: 0, kind: 2, type: 3 };
const TIMESTAMP = 10;

/** The time zone of each column that has one. Throws at damage. */
export function arrowZones(base64: string): Map<string, string> {
  const bytes = Buffer.from(base64, "base64");
  const follow = (at: number) => at + bytes.readUInt32LE(at);
  /** Where a table's field lies. A field that has its default is left out. */
  const find = (table: number, field: number) => {
    const offsets = table - bytes.readInt32LE(table);
    const offset = 4 + 2 * field < bytes.readUInt16LE(offsets) ? bytes.readUInt16LE(offsets + 4 + 2 * field) : 0;
    return offset > 0 ? table + offset : undefined;
  };
  const child = (table: number, field: number) => {
    const at = find(table, field);
    ensure(at !== undefined);
    return follow(at);
  };
  const text = (at: number) => bytes.toString("utf8", at + 4, at + 4 + Math.min(1000, bytes.readUInt32LE(at)));

  // Since Arrow 0.15, a marker stands before the message's length.
  const message = follow(bytes.readInt32LE(0) === -1 ? 8 : 4);
  const fields = child(child(message, MESSAGE_HEADER), SCHEMA_FIELDS);
  const zones = new Map<string, string>();
  for (let i = 1; i <= bytes.readUInt32LE(fields); i++) {
    const field = follow(fields + 4 * i);
    const kind = find(field, FIELD.kind);
    const zone = kind && bytes[kind] === TIMESTAMP && find(child(field, FIELD.type), TIMESTAMP_ZONE);
    if (zone) zones.set(text(child(field, FIELD.name)), text(follow(zone)));
  }
  return zones;
}
