// Larger problems. Each runs in a process of its own, so that the peak memory is its own.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { solveQP } from "quadprog";
import { range } from "../support/reference.js";
import { peakMegabytes } from "./memory.js";
import { fromOne, momentsOf } from "./recipe.js";
import { median, requireAgreement, seconds, simulatedRows, withEngine } from "./support.js";

const SCRIPT = fileURLToPath(import.meta.url);
const MAX = 0.1;

/** Daily returns, from the monthly ones of the simulated market. */
const dailyRows = (assets, days) =>
  simulatedRows(assets, days).map((row) => row.map((value) => (value - 0.008) / Math.sqrt(21) + 0.008 / 21));

async function measure({ assets, periods, samples, daily }) {
  const rows = (daily ? dailyRows : simulatedRows)(assets, periods);
  const strategy = { data: daily ? { frequency: "daily" } : {}, constraints: { max: MAX }, bootstrap: { samples } };
  return withEngine(0, async ({ run, warm }) => {
    const { result } = await run("optimize", strategy, rows);
    const megabytes = peakMegabytes();
    return { megabytes, points: result.methods[0].points, time: await warm(strategy, rows, assets > 100 ? 1 : 11) };
  });
}

const inOwnProcess = (size) =>
  JSON.parse(execFileSync(process.execPath, [SCRIPT, JSON.stringify(size)], { maxBuffer: 1 << 26 }));

export async function benchScaling(_, report) {
  for (const [assets, periods, samples] of [
    [50, 120, 500],
    [500, 120, 500],
    [50, 1200, 500],
    [50, 120, 5000],
  ]) {
    const { time, megabytes } = inOwnProcess({ assets, periods, samples });
    report(`${assets} assets × ${periods} months × ${samples} resamples`, time, "s", `${megabytes} MB`);
  }
}

export async function benchLarge(_, report) {
  const { time, megabytes, points } = inOwnProcess({ assets: 500, periods: 1260, samples: 500, daily: true });
  const { mean, second } = momentsOf(dailyRows(500, 1260));
  const normals = fromOne(
    range(500).map((i) => fromOne([1, ...range(1000).map((j) => (j === i ? 1 : j === i + 500 ? -1 : 0))])),
  );
  const limits = fromOne([1, ...range(1000).map((j) => (j < 500 ? 0 : -MAX))]);
  const times = [];
  for (const { eta, lambda, weights } of [points[3], points[6], points[9]]) {
    const matrix = fromOne(second.to2DArray().map((row) => fromOne(row.map((value) => 1e4 * value))));
    const gain = fromOne(mean.map((value) => (1e4 * value * eta) / (2 * lambda)));
    let solution;
    times.push(await seconds(() => ({ solution } = solveQP(matrix, gain, normals, limits, 1))));
    requireAgreement(
      Object.values(weights).every((weight, i) => Math.abs(weight - solution[i + 1]) < 1e-6),
      `weights at λ ${lambda}`,
    );
  }
  report(
    "500 assets × 1,260 days × 500 resamples",
    time,
    "s",
    `${megabytes} MB; as long as ${(time / median(times)).toFixed(1)} npm-quadprog solves`,
  );
  report("one npm-quadprog solve of that size", median(times), "s", "the same weights to 1e-6");
}

if (process.argv[1] === SCRIPT) console.log(JSON.stringify(await measure(JSON.parse(process.argv[2]))));
