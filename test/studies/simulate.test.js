import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { engineForTests } from "../support/engine.js";
import { expectClose, form, inner, quadprog, scaled } from "../support/reference.js";

const { simulate } = engineForTests();

function sample(name, runs, more) {
  const strategy = parse(readFileSync(`samples/${name}.strategy.yaml`, "utf8"));
  return { ...strategy, simulation: { ...strategy.simulation, runs }, bootstrap: { samples: 40 }, ...more };
}

test("the oracle's reward is (3.1) at Markowitz's weights", async () => {
  const strategy = sample("paper/table-1-freq-1", 2, { lambda: [1, 100] });
  const [mu, sigma] = [scaled(strategy.assumptions.mean, 1e-2), scaled(strategy.assumptions.covariance, 1e-4)];
  for (const { lambda, reward } of (await simulate(strategy)).methods.at(-1).points) {
    const w = quadprog(sigma, scaled(mu, 1 / (2 * lambda)));
    expectClose(reward, inner(w, mu) - lambda * form(sigma, w), 1e-9);
  }
});

test("plug-in without limits earns the mean and variance that normal theory gives", async () => {
  // Okhrin and Schmid (2006): for the least-variance portfolio, E wᵀΣw = σ²(n − 2)/(n − m − 1).
  const covariance = [
    [0.04, 0, 0],
    [0, 0.04, 0],
    [0, 0, 0.04],
  ];
  const assumptions = { assets: ["A", "B", "C"], mean: [0.05, 0.05, 0.05], covariance };
  const strategy = {
    assumptions,
    method: "min-variance",
    lambda: 2,
    constraints: { min: "none" },
    simulation: { periods: 12, runs: 4000 },
  };
  const [{ reward, standardError }] = (await simulate(strategy)).methods[0].points[0].rewards;
  expect(Math.abs(reward - (0.05 - 2 * (0.04 / 3) * (10 / 8)))).toBeLessThan(4 * standardError);
  expect(standardError).toBeLessThan(3e-4);
});

test("the Bayes rule beats plug-in under its own prior, and not the oracle", async () => {
  const strategy = sample("paper/table-1-bayes", 3000, {
    method: "bayes",
    compare: ["plug-in"],
    lambda: [5, 50],
    bootstrap: { samples: 500 },
  });
  const [bayes, plugIn, oracle] = (await simulate(strategy)).methods;
  bayes.points.forEach(({ reward }, k) => {
    expect(reward).toBeGreaterThan(plugIn.points[k].reward);
    if (k === 0) expect(reward).toBeLessThan(oracle.points[k].reward);
  });
});

test("NPEB beats plug-in among thirty assets, by more than chance", async () => {
  const [npeb, plugIn] = (await simulate(sample("thirty-assets", 80, { compare: ["plug-in"] }))).methods;
  npeb.points.forEach(({ reward, standardError }, k) => {
    expect(reward - plugIn.points[k].reward).toBeGreaterThan(
      3 * Math.hypot(standardError, plugIn.points[k].standardError),
    );
  });
});

test("the highest means of figure 1 are the paper's 3.22% and 3.16%", async () => {
  const compare = [{ rule: "michaud", target: "3.47%" }];
  const { methods } = await simulate(
    sample("paper/figure-1", 1000, { method: { rule: "plug-in", target: "3.47%" }, compare }),
  );
  expectClose(
    methods.slice(0, 2).map(({ points }) => points[0].mean),
    [0.0322, 0.0316],
    5e-4,
  );
});
