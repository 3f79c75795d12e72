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
      const times = new Map();
      for (const mix of [0, ...mixes]) {
        const strategy = { method, universe: { exclude: [assetName(ASSETS)] }, bootstrap: { seed: seed++ } };
        times.set(
          mix,
          (await run("optimize", Object.assign(strategy, ...namesIn(mix).map((name) => OPTIONS[name])), rows)).seconds,
        );
      }
      const steps = mixes.flatMap((mix) =>
        names.flatMap((name, k) =>
          mix & (1 << k) ? { mix, name, ratio: times.get(mix) / times.get(mix ^ (1 << k)) } : [],
        ),
      );
      const steep = steps
        .filter(({ mix, ratio }) => ratio > 3 && times.get(mix) > NOTICEABLE)
        .sort((a, b) => b.ratio - a.ratio);
      const worst =
        steep[0] &&
        `${steep.length} steps over 3×, the steepest ${steep[0].ratio.toFixed(1)}× for “${steep[0].name}”, to ${times.get(steep[0].mix).toFixed(2)} s ${namesIn(steep[0].mix).join(", ")}`;
      report(
        `${method}, the slowest of ${mixes.length} mixes`,
        Math.max(...times.values()),
        "s",
        `${times.get(0).toFixed(2)} s plain; ${worst ?? "no step over 3×"}`,
      );
    }
  });
}
