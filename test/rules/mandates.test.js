// Whole mandates through a strategy, against enumeration with quadprog.
import { describe, expect, test } from "vitest";
import { assetName, chosenOf, codesOf, engineForTests, errorsOf, simulated } from "../support/engine.js";
import { oneOf, randomFor } from "../support/problems.js";
import { expectClose, form, inner, momentsOf, quadprog, range, scaled, total } from "../support/reference.js";

const { optimize, attempt } = engineForTests();
const RUNS = Number(process.env.FUZZ_RUNS ?? 250);
const LAMBDA = 4;
const plugIn = { method: "plug-in", lambda: LAMBDA, bootstrap: { samples: 2 } };
const rewardOf = ({ mu, sigma }, w) => 12 * (inner(mu, w) - LAMBDA * form(sigma, w));

/** One entry for each line of the `constraints` section. */
function randomLines(random, m) {
  const sometimes = (chance, line) => (random.uniform() < chance ? [line] : []);
  const linear = range(random.below(4)).map(() => {
    const members = range(m)
      .filter((i) => i === 0 || random.uniform() < 0.4)
      .map((i) => (i + random.below(2)) % m);
    return {
      key: "linear",
      members,
      sense: oneOf(random, ["<=", "<=", ">=", "="]),
      limit: oneOf(random, [0, 0.2, 0.5, 0.5, 0.8]),
    };
  });
  return [
    { key: "min", limit: oneOf(random, [0, 0, 0, -0.2, 0.05]) },
    ...sometimes(0.6, { key: "max", limit: oneOf(random, [0.25, 0.4, 0.5, 1]) }),
    ...sometimes(0.5, { key: "maxAssets", limit: 2 + random.below(3) }),
    ...sometimes(0.4, { key: "minPosition", limit: oneOf(random, [0.05, 0.15, 0.3]) }),
    ...linear,
    ...(linear.length > 0 ? sometimes(0.2, { ...linear[0] }) : []),
  ];
}

function strategyText(lines) {
  const written = lines.map((line, k) => {
    if (line.key !== "linear") return `  ${line.key}: ${line.limit} # ${k}`;
    const heading = lines[k - 1]?.key === "linear" ? "" : "  linear:\n";
    return `${heading}    - ${line.members.map(assetName).join(" + ")} ${line.sense} ${line.limit} # ${k}`;
  });
  return `method: plug-in\nlambda: ${LAMBDA}\nbootstrap: { samples: 2 }\nconstraints:\n${written.join("\n")}\n`;
}

/** The best reward over every choice of which assets are out, long and short; −∞ if none is feasible. */
function enumerated(moments, lines) {
  const m = moments.mu.length;
  const limit = (key, otherwise) => lines.find((line) => line.key === key)?.limit ?? otherwise;
  const [min, max, size] = [limit("min", -Infinity), limit("max", Infinity), limit("minPosition", 0)];
  const atLeast = lines.flatMap(({ members, sense, limit }) => {
    const row = members && range(m).map((i) => members.filter((member) => member === i).length);
    return (row ? { "<=": [-1], ">=": [1], "=": [1, -1] }[sense] : []).map((sign) => [
      scaled(row, sign),
      sign * limit - 1e-11,
    ]);
  });
  const sides = (
    size > 0
      ? [
          [0, 0],
          [size, Infinity],
          [-Infinity, -size],
        ]
      : [
          [0, 0],
          [-Infinity, Infinity],
        ]
  )
    .map(([low, high], held) => ({ low: Math.max(low, min), high: Math.min(high, max), held }))
    .filter(({ low, high }) => low <= high);
  let best = -Infinity;
  for (let code = 0; code < sides.length ** m; code++) {
    const chosen = range(m).map((i) => sides[Math.floor(code / sides.length ** i) % sides.length]);
    if (chosen.filter(({ held }) => held).length > limit("maxAssets", m)) continue;
    const bounds = { min: chosen.map(({ low }) => low), max: chosen.map(({ high }) => high), atLeast };
    const w = quadprog(moments.sigma, scaled(moments.mu, 1 / (2 * LAMBDA)), bounds);
    if (w) best = Math.max(best, rewardOf(moments, w));
  }
  return best;
}

test("random mandates agree with enumeration, and each conflict is infeasible with no member to spare", async () => {
  const seen = { solved: 0, conflicts: 0 };
  for (let seed = 0; seed < RUNS; seed++) {
    const random = randomFor(seed);
    const m = 3 + random.below(3);
    const { rows, table } = simulated(seed, m, 40);
    const [moments, lines] = [momentsOf(rows), randomLines(random, m)];
    const text = strategyText(lines);
    const [outcome, best] = [await attempt("optimize", text, table), enumerated(moments, lines)];
    if (best > -Infinity) {
      expect(errorsOf(outcome), text).toEqual([]);
      expect(rewardOf(moments, Object.values(outcome.methods[0].points[0].weights)), text).toBeCloseTo(best, 7);
      seen.solved++;
      continue;
    }
    const marked = errorsOf(outcome).map(({ code, line }) => {
      expect(code, text).toBe("constraints-conflict");
      return lines[text.split("\n")[line - 1].split("# ")[1]];
    });
    expect(enumerated(moments, marked), text).toBe(-Infinity);
    for (const member of marked)
      expect(
        enumerated(
          moments,
          marked.filter((line) => line !== member),
        ),
        text,
      ).toBeGreaterThan(-Infinity);
    seen.conflicts++;
  }
  expect(Math.min(seen.solved, seen.conflicts)).toBeGreaterThan(RUNS / 5);
});

describe("on one market", () => {
  const { rows, table } = simulated(11, 5, 60);
  const moments = momentsOf(rows);
  const solved = async (more) => (await optimize({ ...plugIn, ...more }, table)).methods[0];
  const weightsOf = async (more) => Object.values(chosenOf(await solved(more)).weights);
  const signs = range(32).map((code) => range(5).map((i) => ((code >> i) & 1 ? 1 : -1)));

  test("gross exposure is Σ±w ≤ limit for every choice of signs", async () => {
    const atLeast = signs.map((row) => [row, -1.3]);
    const expected = quadprog(moments.sigma, scaled(moments.mu, 5), { min: -Infinity, atLeast });
    expect(total(expected.map(Math.abs))).toBeCloseTo(1.3, 9);
    expectClose(await weightsOf({ lambda: 0.1, constraints: { min: "none", maxGross: "130%" } }), expected, 1e-6);
  });

  test.each([0.1, 2])(
    "costs with a turnover limit of %f give the best over every choice of buying and selling",
    async (most) => {
      const held = [0.4, 0.3, 0.2, 0.1, 0];
      const net = (w) => rewardOf(moments, w) - 12 * 0.002 * total(w.map((weight, i) => Math.abs(weight - held[i])));
      const candidates = signs.flatMap((sign) => {
        const gain = moments.mu.map((value, i) => (value - 0.002 * sign[i]) / (2 * LAMBDA));
        const [min, max] = [held.map((h, i) => (sign[i] > 0 ? h : 0)), held.map((h, i) => (sign[i] > 0 ? 1 : h))];
        const w = quadprog(moments.sigma, gain, { min, max, atLeast: [[scaled(sign, -1), -most - inner(sign, held)]] });
        return w ? net(w) : [];
      });
      const holdings = { weights: Object.fromEntries(held.map((weight, i) => [assetName(i), weight])) };
      const { weights, fitted } = chosenOf(
        await solved({ holdings, costs: { trading: "20bp" }, constraints: { maxTurnover: most } }),
      );
      expect(net(Object.values(weights))).toBeCloseTo(Math.max(...candidates), 8);
      expect(fitted.reward).toBeCloseTo(Math.max(...candidates), 8);
    },
  );

  test("a volatility limit gives the frontier's portfolio of that volatility", async () => {
    const wanted = quadprog(moments.sigma, scaled(moments.mu, 0.02));
    const maxVolatility = Math.sqrt(12 * form(moments.sigma, wanted));
    expectClose(await weightsOf({ constraints: { maxVolatility } }), wanted, 1e-5);
  });

  test("a shadow price is the reward from easing the limit", async () => {
    const largest = Math.max(...(await weightsOf({})));
    const [tight, eased] = [
      await solved({ constraints: { max: 0.8 * largest } }),
      await solved({ constraints: { max: 0.8 * largest + 1e-4 } }),
    ];
    const { status, shadowPrice } = tight.constraints.find(({ path }) => path[1] === "max");
    expect(status).toBe("binding");
    expect(shadowPrice.reward / ((chosenOf(eased).fitted.reward - chosenOf(tight).fitted.reward) / 1e-4)).toBeCloseTo(
      1,
      2,
    );
  });

  test("a conflict says how far a limit must move", async () => {
    const [{ message }] = errorsOf(await attempt("optimize", { constraints: { max: "15%" } }, table));
    expect(message).toContain("Ease “max: 15%” to 20%");
  });

  test("each side of a range is reported by its own words", async () => {
    const { constraints } = await solved({ constraints: { linear: ["10% <= A000 + A001 <= 30%"] } });
    expect(constraints.slice(1).map(({ text }) => text)).toEqual(["10% <= A000 + A001", "A000 + A001 <= 30%"]);
  });

  test("the result says that the bootstrap leaves out a limit on the number of assets", async () => {
    expect(codesOf(await optimize({ bootstrap: { samples: 5 }, constraints: { maxAssets: 2 } }, table))).toContain(
      "limits-outside-bootstrap",
    );
  });
});

test("a search that stops at its budget reports the gap", async () => {
  const strategy = { ...plugIn, lambda: 200, constraints: { maxAssets: 25, min: "-10%" } };
  const outcome = await optimize(strategy, simulated(12, 120, 200).table);
  const { search, weights } = outcome.methods[0].points[0];
  expect(Object.values(weights).filter((weight) => weight !== 0).length).toBeLessThanOrEqual(25);
  expect(search.exact).toBe(false);
  expect(search.gap).toBeGreaterThan(0);
  expect(codesOf(outcome)).toContain("search-incomplete");
});
