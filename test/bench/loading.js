// How long a large file takes to load, and how much memory. Run by itself: node test/bench/loading.js
import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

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
  import { DataLoader } from "./data/load.ts";
  import { diskFiles } from "./jobs/disk-files.ts";
  const loader = new DataLoader();
  function timed() {
    const start = performance.now();
    const loaded = loader.load({ prices: "prices.csv" }, diskFiles(process.argv[2]));
    return { ...loaded, seconds: (performance.now() - start) / 1000 };
  }
  const { history, findings, seconds } = timed();
  if (!history) throw new Error(findings[0].message);
  console.log(JSON.stringify({
    assets: history.returns.size,
    periods: history.periods.length,
    seconds,
    secondsUnchanged: timed().seconds,
    peakMegabytes: process.resourceUsage().maxRSS / 1024,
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

/** One row for each shape and length. Growth is linear where `nanosecondsPerValue` stays level. */
export async function benchLoading() {
  const folder = mkdtempSync(join(tmpdir(), "frontier-lens-bench-"));
  try {
    const [script, file] = [join(folder, "measure.cjs"), join(folder, "prices.csv")];
    const resolveDir = fileURLToPath(new URL("../../server/src", import.meta.url));
    buildSync({ stdin: { contents: MEASURE, resolveDir }, bundle: true, platform: "node", outfile: script });
    return CASES.map((one) => {
      writePrices(file, one);
      const measured = JSON.parse(execFileSync(process.execPath, [script, folder], { encoding: "utf8" }));
      return {
        ...one,
        assets: measured.assets,
        periods: measured.periods,
        fileMegabytes: Math.round(statSync(file).size / 2 ** 20),
        seconds: Number(measured.seconds.toFixed(2)),
        secondsUnchanged: Number(measured.secondsUnchanged.toFixed(3)),
        peakMegabytes: Math.round(measured.peakMegabytes),
        nanosecondsPerValue: Math.round((1e9 * measured.seconds) / (measured.assets * measured.periods)),
      };
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table(await benchLoading());
