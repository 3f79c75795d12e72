// The frontier of least CVaR in 20 points, for 83 simulated assets × 717 periods.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { leastOver, riskProgram } from "../support/linear-reference.js";
import { range } from "../support/reference.js";
import { median, requireAgreement, scratch, seconds, simulatedRows, withEngine } from "./support.js";

const [ASSETS, PERIODS, REPEATS] = [83, 717, 5];
const STRATEGY = { method: "min-cvar" };

/** The least CVaR at an annual mean, from the whole linear program and with no warm start. */
function fromScratch(rows, annualMean) {
  const means = range(ASSETS).map((i) => (12 * rows.reduce((total, row) => total + row[i], 0)) / PERIODS);
  const equal = (linear, value) => ({ linear, lower: value, upper: value });
  const [lower, upper] = [0, Infinity].map((bound) => range(ASSETS).map(() => bound));
  const sums = [
    equal(
      range(ASSETS).map(() => 1),
      1,
    ),
    equal(means, annualMean),
  ];
  return leastOver({ lower, upper, rows: sums }, riskProgram("cvar", rows));
}

export async function benchCvar(report) {
  // The engine under test is bundled into `scratch`, and looks for the linear solver beside itself.
  for (const name of ["highs.cjs", "highs.wasm"]) copyFileSync(join("dist", name), join(scratch, name));
  const rows = simulatedRows(ASSETS, PERIODS + REPEATS);
  const windowAt = (shift) => rows.slice(shift, shift + PERIODS);
  await withEngine(1, async ({ run }) => {
    const cold = await run("optimize", STRATEGY, windowAt(0));
    report("least CVaR with its 20-point frontier and 10 folds, cold", cold.seconds, "s");
    // Each window is new, so that no cache helps.
    const times = [];
    for (const shift of range(REPEATS)) times.push((await run("optimize", STRATEGY, windowAt(shift + 1))).seconds);
    report("the same, warm", median(times), "s");

    const { mean, risk } = cold.result.methods[0].riskFrontier.points[10];
    let least;
    const time = await seconds(() => (least = fromScratch(windowAt(0), mean)));
    requireAgreement(Math.abs(least - risk) < 1e-8, `the least CVaR is ${risk} and ${least}`);
    report("one of its points from the whole linear program", time, "s", "the two agree within 1e-8");
  });
}
