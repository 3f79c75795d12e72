// Settings that are valid, but have no effect or may not mean what they seem to.
import { expect, test } from "vitest";
import { engineForTests, simulated } from "../support/engine.js";

const { respond } = engineForTests();
const { table } = simulated(1, 4, 40);
const holdings = { weights: { A000: 1 } };
const views = (view) => ({
  method: "black-litterman",
  blackLitterman: { equilibrium: "equal", tau: 0.5, views: [view] },
});

async function found(strategy, code) {
  const { findings } = await respond("validate", strategy, table);
  expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
  return findings.filter((finding) => finding.code === code);
}

test.each([
  ["blackLitterman.tau", views("A000 = 5%"), views({ view: "A000 = 5%", uncertainty: "2%" })],
  ["lambda", { method: "hrp", lambda: 4 }, { method: "hrp", compare: ["plug-in"], lambda: 4 }],
  ["method.lambda", { method: { rule: "hrp", lambda: 4 } }, { method: { lambda: 4 } }],
  ["prior.n0", { method: { mean: "bayes" }, prior: { n0: 50 } }, { method: "bayes", prior: { n0: 50 } }],
  ["model", { model: "ar", method: { model: "iid" } }, { model: "ar" }],
  ["costs", { costs: { trading: "5bp" } }, { costs: { trading: "5bp" }, holdings }],
])("%s is said to have no effect only where it has none", async (key, idle, used) => {
  expect((await found(idle, "unused-setting")).map(({ at }) => at.path.join("."))).toEqual([key]);
  expect(await found(used, "unused-setting")).toEqual([]);
});

test.each([
  [{ costs: { trading: 0.05 } }, ["0.05%", "5%"]],
  [{ costs: { trading: { default: "5bp", A001: 0.02 } } }, ["0.02%", "2%"]],
  [{ constraints: { maxTurnover: 2 } }, ["2%", "200%"]],
  [{ costs: { trading: 0.001 }, constraints: { maxTurnover: 0.2 } }, []],
])("the bare numbers in %j get the readings %j as fixes", async (strategy, readings) => {
  const doubts = await found({ ...strategy, holdings }, "ambiguous-number");
  expect(doubts.flatMap(({ fixes }) => fixes.map(({ edits }) => edits[0].value))).toEqual(readings);
});

test("least variance beside a benchmark is called an index tracker until the objective is given", async () => {
  const [{ fixes }] = await found({ method: "min-variance", benchmark: "A000" }, "tracks-benchmark");
  const method = fixes[0].edits[0].value;
  expect(method).toEqual({ rule: "min-variance", objective: "total" });
  expect(await found({ method, benchmark: "A000" }, "tracks-benchmark")).toEqual([]);
  expect(await found({ method: "min-variance", benchmark: { rate: "2%" } }, "tracks-benchmark")).toEqual([]);
});
