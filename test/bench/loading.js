// How long a large file takes to load, and how much memory.
import { execFileSync } from "node:child_process";
import { closeSync, openSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { bundle, scratch } from "./support.js";

const ASSETS = 500;
const CASES = [
  { shape: "wide", years: 7.5 },
  { shape: "wide", years: 15 },
  { shape: "wide", years: 30 },
  { shape: "long", years: 7.5 },
  { shape: "long", years: 15 },
  { shape: "long", years: 30 },
];

// Each case runs in a process of its own, so that the peak memory is its own.
const MEASURE = `
  import { DataLoader } from "./server/src/data/load.ts";
  import { diskFiles } from "./server/src/jobs/disk-files.ts";
  import { peakMegabytes } from "./test/bench/memory.js";
  const start = performance.now();
  const { history, findings } = new DataLoader().load({ prices: "prices.csv" }, diskFiles(process.argv[2]));
  const seconds = (performance.now() - start) / 1000;
  if (!history) throw new Error(findings[0].message);
  console.log(JSON.stringify({
    seconds,
    peakMegabytes: peakMegabytes(),
  }));`;

/** Simulated prices on weekdays. */
function writePrices(file, { shape, years }) {
  let state = 1;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const names = Array.from({ length: ASSETS }, (_, i) => `S${i + 1}`);
  let prices = names.map(() => 100);
  const handle = openSync(file, "w");
  writeSync(handle, shape === "wide" ? `Date,${names}\n` : "Date,Ticker,Close\n");
  for (let row = 0; row <= years * 252; row++) {
    const date = new Date(Date.UTC(1990, 0, 1 + row + 2 * Math.floor(row / 5))).toISOString().slice(0, 10);
    prices = prices.map((price) => price * (1 + 0.04 * (uniform() - 0.495)));
    const cells = prices.map((price) => price.toFixed(6));
    const lines = shape === "wide" ? [`${date},${cells}`] : cells.map((cell, i) => `${date},${names[i]},${cell}`);
    writeSync(handle, `${lines.join("\n")}\n`);
  }
  closeSync(handle);
}

export function benchLoading(_, report) {
  const [script, file] = [bundle("measure.cjs", MEASURE), join(scratch, "prices.csv")];
  for (const { shape, years } of CASES) {
    writePrices(file, { shape, years });
    const { seconds, peakMegabytes } = JSON.parse(execFileSync(process.execPath, [script, scratch]));
    const sizes = `${peakMegabytes} MB, from a file of ${Math.round(statSync(file).size / 2 ** 20)} MB`;
    report(`load ${ASSETS} assets × ${years} years of days, ${shape}`, seconds, "s", sizes);
  }
}
