import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { DATA_LIMITS } from "../../server/src/data/limits.ts";
import { days, errorIn, lines, prices, workbook } from "./support.js";

const many = (length, make) => Array.from({ length }, (_, i) => make(i));
const padding = () => Buffer.alloc(DATA_LIMITS.unpackedAtAnyRatio + 1, "1,");

const sheetOf = (xml) => workbook({ S: [] }, { parts: { "xl/worksheets/0.xml": xml } });

function zipThatUnderstates() {
  const archive = Buffer.from(zipSync({ "a.csv": Buffer.alloc(1_000_000, "1,") }));
  archive.writeUInt32LE(10, archive.lastIndexOf("PK\x01\x02") + 24);
  return archive;
}

/** Each row of the long table is a new asset on a new day, so the joined table would be its square. */
const diagonal = () =>
  lines(
    "Date,Ticker,Close",
    days("1950-01-02", 8000).flatMap((day, i) => [`${day},A${i},1.5`, `${day},B,1.5`]),
  );

test.each([
  ["a gzip that swells", () => gzipSync(padding(), { level: 9 }), "limit-exceeded"],
  ["a zip that swells", () => zipSync({ "a.csv": padding() }, { level: 1 }), "limit-exceeded"],
  ["a zip that understates its size", zipThatUnderstates, "file-unreadable"],
  ["an archive in an archive", () => gzipSync(gzipSync("Date,A\n")), "unsupported-format"],
  [
    "too many files",
    () => zipSync(Object.fromEntries(many(DATA_LIMITS.files + 1, (i) => [`${i}.csv`, new Uint8Array()])), { level: 0 }),
    "limit-exceeded",
  ],
  ["an endless line", () => "1".repeat(DATA_LIMITS.lineLength + 1), "limit-exceeded"],
  ["too many columns", () => `2020-01-31${",1".repeat(DATA_LIMITS.columns)}\n`, "limit-exceeded"],
  ["too many rows", () => "\n".repeat(DATA_LIMITS.rows + 1), "limit-exceeded"],
  ["too much prose", () => `2020-01-31,1\n${"words\n".repeat(DATA_LIMITS.textRows + 1)}`, "limit-exceeded"],
  ["too many series × periods", diagonal, "limit-exceeded"],
  ["a cell far out in a sheet", () => sheetOf('<row><c r="ZZZZZZ1"><v>1</v></c></row>'), "limit-exceeded"],
  [
    "a sheet that is nearly all empty",
    () => sheetOf(`<sheetData>${'<row><c r="XFD1"><v>1</v></c></row>'.repeat(700)}</sheetData>`),
    "limit-exceeded",
  ],
  [
    "an endless cell",
    () => sheetOf(`<row><c><v>${"1".repeat(2 * DATA_LIMITS.lineLength)}</v></c></row>`),
    "limit-exceeded",
  ],
  [
    "too many series",
    () =>
      lines(
        "Date,Ticker,Close",
        many(DATA_LIMITS.series + 1, (i) => `2020-01-31,A${i},1.5`),
      ),
    "limit-exceeded",
  ],
  ["too many rows without dates", () => `A,B\n${"1.5,2.5\n".repeat(DATA_LIMITS.undatedRows)}`, "limit-exceeded"],
  ["XML without end", () => sheetOf("<a>".repeat(1000)), "limit-exceeded"],
  ["XML entities", () => sheetOf('<!DOCTYPE a [<!ENTITY b "1">]><a>&b;</a>'), "file-unreadable"],
])("%s", (_, make, code) => expect(errorIn(prices(make())).code).toBe(code));
