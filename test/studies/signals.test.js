import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../support/command.js";
import { assetName, chosenOf, codesOf, engineForTests, month, tableOf } from "../support/engine.js";
import { randomFor } from "../support/problems.js";
import { expectClose, inner, mean, range, total } from "../support/reference.js";

const { optimize, backtest } = engineForTests();
const { folder, write } = scratchFolder();
const M = 12;
const active = {
  benchmark: { weights: "equal" },
  method: { rule: "npeb", mean: "signals" },
  bootstrap: { samples: 20 },
  lambda: 2,
};

/** Simulated returns that follow the scores of the period before by `slope`. */
function led(seed, n, slope) {
  const random = randomFor(seed);
  const scores = range(n).map(() => range(M).map(() => random.normal()));
  const rows = range(n).map((t) => {
    const market = 0.006 + 0.04 * random.normal();
    return range(M).map((i) => market + slope * (scores[t - 1]?.[i] ?? 0) + 0.05 * random.normal());
  });
  return { scores, rows };
}

let files = 0;
function fileOf(scores, dateOf = month) {
  const name = `scores-${files++}.csv`;
  write(name, [["date", ...range(M).map(assetName)], ...scores.map((row, t) => [dateOf(t), ...row])].join("\n") + "\n");
  return { score: { file: join(folder, name) } };
}

const standardised = (row) => {
  const spread = row.map((value) => value - mean(row));
  return spread.map((value) => value / Math.sqrt(inner(spread, spread) / M));
};

describe("a signal that forecasts", () => {
  test("has the slope and the standard error of Fama and MacBeth", async () => {
    const { scores, rows } = led(1, 61, 0.01);
    const { score } = (await optimize({ ...active, signals: fileOf(scores) }, tableOf(rows))).methods[0].signals;
    const slopes = range(60).map((t) => inner(standardised(scores[t]), rows[t + 1]) / M);
    const error = Math.sqrt(total(slopes.map((slope) => (slope - mean(slopes)) ** 2)) / 59 / 60);
    const correlation = mean(range(60).map((t) => inner(standardised(scores[t]), standardised(rows[t + 1])) / M));
    expectClose(
      [score.slope, score.standardError, score.correlation],
      [12 * mean(slopes), 12 * error, correlation],
      1e-10,
    );
  });

  test("shows as an edge where it is real, and not where it is noise", async () => {
    const ratios = async (slope) => {
      const all = [];
      for (const seed of range(8)) {
        const { scores, rows } = led(10 + seed, 96, slope);
        const { expected } = chosenOf(
          (await optimize({ ...active, signals: fileOf(scores) }, tableOf(rows))).methods[0],
        );
        all.push(expected.informationRatio ?? 0);
      }
      return mean(all);
    };
    expect(Math.abs(await ratios(0))).toBeLessThan(0.25);
    expect(await ratios(0.01)).toBeGreaterThan(1);
  });

  test("counts a missing score as the average, and says how many there are", async () => {
    const { scores, rows } = led(2, 48, 0.02);
    const last = scores[47];
    const run = (value) =>
      optimize(
        {
          ...active,
          method: { rule: "plug-in", mean: "signals" },
          signals: fileOf(scores.with(47, last.with(3, value))),
        },
        tableOf(rows),
      );
    const [lacking, low, high] = [await run(""), await run(-9), await run(9)];
    expect(lacking.diagnostics.find(({ code }) => code === "scores-missing").message).toMatch(
      / 1 are missing, 1 of them/,
    );
    const [middle, least, most] = [lacking, low, high].map(({ methods }) => methods[0].moments.mean.A003);
    expect([least < middle, middle < most]).toEqual([true, true]);
  });
});

describe("changing the future changes no earlier weight", () => {
  const { scores, rows } = led(3, 48, 0.02);
  const CHANGED_FROM = 40;
  const changed = (matrix, from) => matrix.map((row, t) => (t < from ? row : row.toReversed()));
  const tested = { data: { window: 30 }, backtest: {} };
  const ranks = (by) => ({ universe: { select: { top: 3, by } }, method: "inverse-volatility" });
  // Quarterly rows are dated by their first day, and are known only when the quarter ends.
  const quarterly = (matrix) =>
    fileOf(
      matrix.filter((_, t) => t % 3 === 2),
      (q) => `${month(3 * q)}-01`,
    );
  const daily = (matrix) =>
    fileOf(
      matrix.flatMap((row) => range(28).map(() => row)),
      (d) => `${month(Math.floor(d / 28))}-${String((d % 28) + 1).padStart(2, "0")}`,
    );

  test.each([
    ["monthly scores", (matrix) => ({ ...active, signals: fileOf(matrix) })],
    ["quarterly scores", (matrix) => ({ ...ranks("score"), signals: quarterly(matrix) })],
    ["daily scores", (matrix) => ({ ...ranks("score"), signals: daily(matrix) })],
    ["momentum", () => ({ ...ranks("trend"), signals: { trend: { momentum: 3 } } })],
  ])("with %s", async (_, strategyFor) => {
    const weightsWith = async (from) => {
      const result = await backtest({ ...tested, ...strategyFor(changed(scores, from)) }, tableOf(changed(rows, from)));
      return result.methods[0].rebalances.map(({ weights }) => weights);
    };
    const [before, after] = [await weightsWith(Infinity), await weightsWith(CHANGED_FROM)];
    const known = CHANGED_FROM - 30 + 1;
    expect(after.slice(0, known)).toEqual(before.slice(0, known));
    expect(after.slice(known)).not.toEqual(before.slice(known));
  });
});

describe("a signal that ranks", () => {
  const { rows } = led(4, 72, 0);
  const rotation = {
    data: { window: 36 },
    signals: { trend: { momentum: 6, skip: 1 } },
    universe: { select: { top: 4, by: "trend", above: "8%" } },
    method: "equal-weight",
  };

  test("holds the leaders that pass its bar, and cash in each empty place", async () => {
    const result = await backtest({ ...rotation, cash: { rate: "12%" }, backtest: {} }, tableOf(rows));
    const leaders = (t) =>
      range(M)
        .map((i) => [rows.slice(t - 6, t - 1).reduce((value, row) => value * (1 + row[i]), 1) - 1, i])
        .filter(([rise]) => rise > 0.08)
        .sort(([a], [b]) => b - a)
        .slice(0, 4);
    const expected = range(36).map((k) => {
      const held = leaders(36 + k).map(([, i]) => rows[36 + k][i]);
      return (total(held) + 0.01 * (4 - held.length)) / 4;
    });
    expect([...new Set(range(36).map((k) => leaders(36 + k).length))]).toEqual(expect.arrayContaining([0, 2, 4]));
    expectClose(result.methods[0].returns, expected);
    expect(codesOf(result)).not.toContain("backtest-fallback");
  });

  test.each(["npeb", "min-cvar", "hrp"])("leaves %s all in cash where no asset passes", async (method) => {
    const universe = { select: { top: 4, by: "trend", above: "900%" } };
    const strategy = {
      ...rotation,
      universe,
      method,
      cash: { rate: "2%" },
      targetVolatility: "5%",
      bootstrap: { samples: 20 },
    };
    const { weights, own } = chosenOf((await optimize(strategy, tableOf(rows))).methods[0]);
    expect(weights).toEqual({ cash: 1 });
    expectClose([own.mean, own.volatility], [0.02, 0]);
  });

  test("is not flattered by the past returns that it picks for", async () => {
    const ratios = [];
    for (const seed of range(10)) {
      const strategy = {
        ...rotation,
        data: {},
        benchmark: { weights: "equal" },
        signals: { trend: { momentum: 24 } },
        universe: { select: { top: 3, by: "trend" } },
      };
      const { expected, fitted } = chosenOf((await optimize(strategy, tableOf(led(30 + seed, 72, 0).rows))).methods[0]);
      ratios.push([expected.informationRatio, fitted.informationRatio]);
    }
    expect(Math.abs(mean(ratios.map(([expected]) => expected)))).toBeLessThan(0.25);
    expect(mean(ratios.map(([, fitted]) => fitted))).toBeGreaterThan(0.35);
  });
});

test("allocation and selection are Brinson and Fachler's, and add up to the active return", async () => {
  const rows = led(5, 24, 0).rows.map((row) => row.slice(0, 4));
  const strategy = {
    universe: { groups: { first: ["A000", "A001"], second: ["A002", "A003"] } },
    benchmark: { weights: "equal" },
    method: { weights: { A000: 0.7, A002: 0.1, A003: 0.2 } },
    backtest: {},
  };
  const [{ attribution, groupContributions, realized }] = (await backtest(strategy, tableOf(rows))).methods;
  const annual = (weights) => 12 * mean(rows.map((row) => inner(row, weights)));
  const { first, second } = attribution.groups;
  expectClose(first, [0.2 * annual([0.25, 0.25, -0.25, -0.25]), 0.7 * annual([0.5, -0.5, 0, 0])]);
  expectClose(total([first, second].flatMap(Object.values)), realized.mean);
  expectClose(groupContributions.second, annual([0, 0, 0.1, 0.2]));
});
