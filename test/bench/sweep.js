// Times every mix of some options, and lists those that take over three times as long as a mix one option away.
import { range } from "../support/reference.js";
import { assetName, simulatedRows, withEngine } from "./support.js";

const ASSETS = 80;
/** Below this many seconds a ratio of times is of no concern to a user. */
const NOTICEABLE = 0.3;
const RULES = [
  "npeb",
  "bayes",
  "plug-in",
  "shrinkage",
  "michaud",
  "min-variance",
  "min-cvar",
  "min-cdar",
  "min-semivariance",
  "max-diversification",
  "risk-parity",
  "hrp",
];
const OPTIONS = {
  "against an index": { benchmark: assetName(ASSETS) },
  "against equal weights": { benchmark: { weights: "equal" } },
  "with short sales": { constraints: { min: "-5%" } },
  "with costs": {
    costs: { trading: "10bp" },
    holdings: { weights: Object.fromEntries(range(ASSETS).map((i) => [assetName(i), 1 / ASSETS])) },
  },
  "with more assets than periods": { data: { window: 60 } },
};

/** Each is added to a few mixes of the options. */
const FEATURES = {
  "a level": { targetVolatility: "12%", cash: { rate: "2%" } },
  signals: { signals: { trend: { momentum: 12, skip: 1 } }, universe: { select: { top: 40, by: "trend" } } },
  assumptions: { assumptions: { mean: Object.fromEntries(range(ASSETS).map((i) => [assetName(i), 0.04 + i / 2000])) } },
  "a band": { rebalance: { band: "2%" }, holdings: OPTIONS["with costs"].holdings },
};
const MIXES_WITH_FEATURES = [[], ["against equal weights", "with costs"], ["against an index", "with short sales"]];

export async function benchSweep(_, report) {
  const rows = simulatedRows(ASSETS, 160).map((row, t) => [
    ...row,
    row.reduce((a, b) => a + b) / ASSETS + 0.005 * Math.sin(t * t),
  ]);
  const names = Object.keys(OPTIONS);
  // Each bit stands for one option. The two benchmarks exclude each other.
  const mixes = range(2 ** names.length).filter((mix) => (mix & 3) !== 3);
  const namesIn = (mix) => names.filter((_, k) => mix & (1 << k));
  await withEngine(0, async ({ run }) => {
    let seed = 0;
    for (const method of RULES) {
      const timed = async (...parts) => {
        const strategy = Object.assign({ method, bootstrap: { seed: seed++ } }, ...parts);
        strategy.universe = { exclude: [assetName(ASSETS)], ...strategy.universe };
        return (await run("optimize", strategy, rows)).seconds;
      };
      const optionsIn = (mix) => namesIn(mix).map((name) => OPTIONS[name]);
      const times = new Map();
      for (const mix of [0, ...mixes]) times.set(mix, await timed(...optionsIn(mix)));
      const steps = mixes.flatMap((mix) =>
        names.flatMap((name, k) =>
          mix & (1 << k) ? { mix, name, time: times.get(mix), before: times.get(mix ^ (1 << k)) } : [],
        ),
      );
      for (const listed of MIXES_WITH_FEATURES) {
        const mix = mixes.find((one) => String(namesIn(one)) === String(listed));
        for (const [name, feature] of Object.entries(FEATURES)) {
          // A prior and assumptions exclude each other.
          if (method === "bayes" && feature.assumptions) continue;
          steps.push({ mix, name, time: await timed(...optionsIn(mix), feature), before: times.get(mix) });
        }
      }
      const steep = steps
        .map((step) => ({ ...step, ratio: step.time / step.before }))
        .filter(({ time, ratio }) => ratio > 3 && time > NOTICEABLE)
        .sort((a, b) => b.ratio - a.ratio);
      const worst =
        steep[0] &&
        `${steep.length} steps over 3×, the steepest ${steep[0].ratio.toFixed(1)}× for “${steep[0].name}”, to ${steep[0].time.toFixed(2)} s ${namesIn(steep[0].mix).join(", ")}`;
      report(
        `${method}, the slowest of its mixes`,
        Math.max(...steps.map(({ time }) => time)),
        "s",
        `${times.get(0).toFixed(2)} s plain; ${worst ?? "no step over 3×"}`,
      );
    }
  });
}
