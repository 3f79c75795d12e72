// The whole process of the command line, from its start to its end, on simulated files.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { range } from "../support/reference.js";
import { runCvxpy } from "./baselines.js";
import { assetName, median, requireAgreement, scratch, seconds, simulatedRows } from "./support.js";

async function timed(words, repeats = 3) {
  const times = [];
  while (times.length < repeats)
    times.push(await seconds(() => execFileSync(process.execPath, words, { cwd: scratch, stdio: "ignore" })));
  return median(times);
}

/** Gives a way to time a command on these returns. */
function commandOn(rows, data) {
  const lines = rows.map((row, t) => [`T${t + 1}`, ...row.map((value) => value.toFixed(8))]);
  writeFileSync(
    join(scratch, "returns.csv"),
    [["period", ...rows[0].map((_, i) => assetName(i))], ...lines].join("\n"),
  );
  return (command, strategy, more = [], repeats = 3) => {
    writeFileSync(
      join(scratch, "bench.strategy.yaml"),
      JSON.stringify({ data: { returns: "returns.csv", ...data }, ...strategy }),
    );
    return timed([resolve("dist/cli.cjs"), command, "bench.strategy.yaml", ...more], repeats);
  };
}

const weekly = (rows) =>
  rows.map((row) => row.map((value) => (value - 0.008) / Math.sqrt(52 / 12) + (0.008 * 12) / 52));

export async function benchBenchmarks(_, report) {
  for (const [assets, periods, isIndex] of [
    [225, 104, false],
    [457, 290, true],
  ]) {
    const rows = weekly(simulatedRows(assets, periods));
    // The index is not a mix of the assets alone, as a real one is not.
    const withIndex = rows.map((row, t) => [...row, row.reduce((a, b) => a + b) / assets + 0.003 * Math.sin(t * t)]);
    const run = commandOn(withIndex, { frequency: "weekly" });
    const universe = { exclude: [assetName(assets)] };
    const alone = await run("optimize", { universe });
    const against = await run("optimize", { universe, benchmark: isIndex ? assetName(assets) : { weights: "equal" } });
    const work = `NPEB on ${assets} assets × ${periods} weeks against ${isIndex ? "an index" : "equal weights"}`;
    report(work, against, "s", `${(against / alone).toFixed(1)}× the ${alone.toFixed(2)} s without`);
  }
}

export async function benchStocks(_, report) {
  const [assets, sectors] = [500, 11];
  const run = commandOn(simulatedRows(assets, 150), { frequency: "monthly", window: 120 });
  const lines = range(assets).map((i) => `${assetName(i)},S${i % sectors}`);
  writeFileSync(join(scratch, "stocks.csv"), ["asset,sector", ...lines].join("\n"));
  const bounds = { benchmark: { weights: "equal" }, constraints: { max: "2%" } };
  const limits = {
    ...bounds,
    universe: { attributes: "stocks.csv" },
    constraints: { ...bounds.constraints, maxActive: "1%", each: { sector: { active: "3%" } } },
  };
  const signals = { year: { momentum: 12, skip: 1 }, half: { momentum: 6 }, month: { momentum: 1 } };
  const alone = await run("optimize", bounds, [], 1);
  report("NPEB on 500 stocks × 120 months against equal weights, with bounds", alone, "s");
  for (const [work, strategy, most] of [
    ["with 11 sectors and active limits", limits, 2],
    ["with those and 3 signals", { ...limits, signals, method: { rule: "npeb", mean: "signals" } }, 5],
  ]) {
    const time = await run("optimize", strategy, [], 1);
    report(work, time, "s", `${(time / alone).toFixed(1)}× bounds alone; the aim is at most ${most}`);
  }
}

export async function benchWalk(_, report) {
  const [window, lambda] = [120, 4];
  const rows = simulatedRows(49, window + 531);
  const run = commandOn(rows, { frequency: "monthly", window });
  const [time, ...theirs] = runCvxpy(rows, "walk", window, lambda) ?? [];
  for (const method of ["min-variance", "risk-parity", "hrp"])
    report(
      `531 rebalances of 49 assets with expected figures: ${method}`,
      await run("backtest", { method, backtest: {} }),
      "s",
    );
  const strategy = { method: "plug-in", lambda, backtest: {} };
  report("the same: plug-in", await run("backtest", strategy, ["--csv", "walk.csv"]), "s");
  if (time) {
    const ours = readFileSync(join(scratch, "walk.csv"), "utf8").trim().split("\n").slice(1);
    const gap = Math.max(...range(531).map((t) => Math.abs(Number(ours[t].split(",")[2]) - theirs[t])));
    requireAgreement(gap < 1e-4, `a period's return differs by ${gap}`);
    report(
      "plug-in's weights alone on cvxpy with Clarabel, without Python's start",
      time,
      "s",
      "the same returns to 1e-4",
    );
  }
  report(
    "plug-in with --json, whose in-sample ratio takes 500 resamples a window",
    await run("backtest", strategy, ["--json"], 1),
    "s",
  );
}

export async function benchStart(rows, report) {
  const run = commandOn(
    rows.slice(-120).map((row) => row.slice(0, 20)),
    { frequency: "monthly" },
  );
  const [ours, node] = [await run("optimize", { method: "plug-in", lambda: 4 }, [], 9), await timed(["-e", "0"], 9)];
  report("one plug-in portfolio of 20 assets, cold", ours, "s", `Node.js starts in ${node.toFixed(2)} s`);
}
