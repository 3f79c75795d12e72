// `lambda: best` traces every resample whole, so its grid shows what the shorter traces must give.
import { test } from "vitest";
import { engineForTests, simulated, tableOf } from "../support/engine.js";
import { expectClose, range } from "../support/reference.js";

const { optimize } = engineForTests();

test.each([
  ["no benchmark", 25, 60, {}],
  ["a benchmark, and more assets than periods", 40, 30, { benchmark: { weights: "equal" } }],
  ["short sales against an index", 15, 80, { benchmark: "A000", constraints: { min: "-5%" } }],
  ["costs", 20, 60, { costs: { trading: "30bp" }, holdings: { weights: { A001: 0.5, A002: 0.5 } } }],
  ["out-of-bag scoring", 12, 60, { method: { scoring: "out-of-bag" } }],
])("with %s, NPEB finds the θ that whole paths give", async (_, m, n, more) => {
  for (const seed of range(4)) {
    const rows = simulated(seed, m, n).rows.map((row) => row.map((value) => value - (seed === 3 ? 0.03 : 0)));
    const strategy = { ...more, compare: ["plug-in"], bootstrap: { samples: 70, seed } };
    const [short, whole] = [
      await optimize(strategy, tableOf(rows)),
      await optimize({ ...strategy, lambda: "best" }, tableOf(rows)),
    ];
    const answers = ({ methods }) =>
      methods.map(({ points }) => points.slice(0, 10).map(({ weights, estimated }) => [weights, estimated.reward]));
    expectClose(answers(short), answers(whole), 1e-7);
  }
});
