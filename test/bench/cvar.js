// The frontier of least CVaR in 20 points, for 83 simulated assets × 717 periods.
import { runCvxpy } from "./baselines.js";
import { range } from "../support/reference.js";
import { median, requireAgreement, simulatedRows, withEngine } from "./support.js";

const [ASSETS, PERIODS, REPEATS] = [83, 717, 5];
const STRATEGY = { method: "min-cvar" };

export async function benchCvar(_, report) {
  const rows = simulatedRows(ASSETS, PERIODS + REPEATS);
  const windowAt = (shift) => rows.slice(shift, shift + PERIODS);
  await withEngine(1, async ({ run }) => {
    const cold = await run("optimize", STRATEGY, windowAt(0));
    report("least CVaR with its 20-point frontier and 10 folds, cold", cold.seconds, "s");
    // Each window is new, so that no cache helps.
    const times = [];
    for (const shift of range(REPEATS)) times.push((await run("optimize", STRATEGY, windowAt(shift + 1))).seconds);
    report("the same, warm", median(times), "s");

    const { points } = cold.result.methods[0].riskFrontier;
    const [time, ...least] = runCvxpy(windowAt(0), "cvar", ...points.map(({ mean }) => mean / 12)) ?? [];
    if (!time) return;
    requireAgreement(
      points.every(({ risk }, k) => Math.abs(risk - least[k]) < 1e-6),
      `the least CVaRs are ${least}`,
    );
    report(
      "the frontier alone, on cvxpy with Clarabel",
      time,
      "s",
      `${Math.round(time / cold.seconds)}× ours cold; the same to 1e-6`,
    );
  });
}
