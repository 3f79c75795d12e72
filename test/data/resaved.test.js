// The sample prices, saved again as other programs would, must give the very same portfolio.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { folderWith, solve } from "./solving.js";
import { lines, styled, workbook } from "./support.js";

const SAMPLES = fileURLToPath(new URL("../../samples", import.meta.url));
const original = readFileSync(`${SAMPLES}/prices.csv`, "utf8");
const [[, ...names], ...rows] = original
  .trim()
  .split(/\r?\n/)
  .filter((line) => !line.startsWith("#"))
  .map((line) => line.split(","));

const strategy = (source) => `data: { prices: ${JSON.stringify(source)}, frequency: monthly, window: 120 }
universe: { assets: [${names.filter((name) => name !== "Market")}] }
benchmark: Market
method: npeb
bootstrap: { samples: 20 }
lambda: [4, 16]
`;
async function weightsFrom(source, folder) {
  const { methods } = await solve("optimize", strategy(source), folder);
  return methods[0].points.map(({ weights }) => weights);
}

function table(separator, date, number, body = rows) {
  const written = body.map(([day, ...cells]) => [date(...day.split("-")), ...cells.map(number)]);
  return lines([["Date", ...names], ...written].map((cells) => cells.join(separator)));
}
const serial = (day) => Date.parse(day) / 86_400_000 + 25_569;
const filePerAsset = () =>
  names.map((name, i) => [
    `${name}.csv`,
    lines(
      "Date,Close",
      rows.map((row) => `${row[0]},${row[i + 1]}`),
    ),
  ]);

let expected;
beforeAll(async () => {
  expected = await weightsFrom("prices.csv", SAMPLES);
  expect(Object.values(expected[1]).filter((weight) => weight > 0.01).length).toBeGreaterThan(2);
});

test.each(
  Object.entries({
    "a byte-order mark and CRLF": () => `\ufeff${original.replace(/\r?\n/g, "\r\n")}`,
    "UTF-16 with tabs": () => Buffer.from(`\ufeff${original.replaceAll(",", "\t")}`, "utf16le"),
    "German, newest first": () =>
      table(
        ";",
        (y, m, d) => `${d}.${m}.${y}`,
        (cell) => cell.replace(".", ","),
        rows.toReversed(),
      ),
    "American, with dollars and thousands": () =>
      table(
        ",",
        (y, m, d) => `${+m}/${+d}/${y.slice(2)}`,
        (cell) => `"$${cell.replace(/\B(?=\d{3}\.)/, ",")}"`,
      ),
    "time stamps with a zone": () => table(",", (...parts) => `${parts.join("-")} 23:30:00-05:00`, String),
    long: () =>
      lines(
        "date,ticker,close",
        rows.flatMap(([day, ...cells]) => cells.map((cell, i) => `${day},${names[i]},${cell}`)),
      ),
    gzip: () => gzipSync(original),
    "a zip with a file for each asset": () =>
      zipSync(Object.fromEntries(filePerAsset().map(([name, text]) => [name, strToU8(text)]))),
    "a workbook": () =>
      workbook({
        Prices: [["Date", ...names], ...rows.map(([day, ...cells]) => [styled(1, serial(day)), ...cells.map(Number)])],
      }),
  }),
)("%s", async (_, save) => {
  expect(await weightsFrom("prices", folderWith({ prices: save() }))).toEqual(expected);
});

test("a glob with a file for each asset", async () => {
  expect(await weightsFrom("*.csv", folderWith(Object.fromEntries(filePerAsset())))).toEqual(expected);
});
