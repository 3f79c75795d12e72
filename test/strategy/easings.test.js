// What a conflict offers must work when it is taken.
import { expect, test } from "vitest";
import { assetName, simulated } from "../support/engine.js";
import { oneOf, randomFor } from "../support/problems.js";
import { range } from "../support/reference.js";
import { runBeside } from "./folder.js";

const base = { method: "plug-in", lambda: 4, bootstrap: { samples: 2 } };

test("every fix that a random conflict offers gives a portfolio", async () => {
  const seen = { alone: 0, several: 0, onLines: 0 };
  for (let seed = 0; seed < Number(process.env.FUZZ_RUNS ?? 100); seed++) {
    const random = randomFor(seed);
    const pick = (...values) => oneOf(random, values);
    const sometimes = (...values) => (random.below(3) === 0 ? pick(...values) : undefined);
    const asset = () => assetName(random.below(5));
    const line = () =>
      pick(
        `${asset()} + ${asset()} ${pick("<=", ">=", "=")} ${pick("5%", 0.6, "90%")}`,
        `${pick("33.333%", 0.7)} <= ${asset()} <= 80%`,
        `${asset()} >= ${pick(1, 3)} * ${asset()} + 20%`,
        `7 * ${asset()} + 5 * ${asset()} >= ${pick(2, 6.5)}`,
      );
    const constraints = {
      min: sometimes("5%", "25%"),
      max: sometimes("15%", "30%", "50%"),
      maxAssets: sometimes(1, 3),
      minPosition: sometimes("15%", "40%"),
      maxVolatility: sometimes("2%", "12%"),
      maxCvar: sometimes("1%", "9%"),
      maxTurnover: sometimes("5%", "50%"),
      linear: range(random.below(3)).map(line),
    };
    const { table } = simulated(seed, 5, 48);
    const method = pick("plug-in", "npeb", "min-variance");
    const holdings = { weights: { A000: "70%", A001: "30%" } };
    const { errors, mended } = await runBeside({}, { ...base, method, holdings, constraints }, table);
    const offered = errors.flatMap(({ code, fixes = [] }) => (code === "constraints-conflict" ? fixes : []));
    for (const [text, { edits }] of new Map(offered.map((fix) => [mended(fix), fix]))) {
      expect((await runBeside({}, text, table)).errors, `seed ${seed}\n${text}`).toEqual([]);
      seen[edits.length > 1 ? "several" : edits[0].op === "set" ? "alone" : "onLines"]++;
    }
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
});

test.each([
  ["A000 + A001 >= 70%", "A000 + A001 >= 60%"],
  ["0.7 <= A000 + A001 <= 0.9", "60% <= A000 + A001 <= 0.9"],
  ["7 * A000 + 5 * A001 >= 4", "7 * A000 + 5 * A001 >= 3.6"],
  ["A000 + A001 = 5%", "A000 + A001 = 10%"],
  ["A000 >= A001 + 50%", "A000 >= A001 + 50% - 20%"],
])("under a max of 30%% on five assets, %s is mended to %s", async (line, eased) => {
  const strategy = { ...base, constraints: { max: "30%", linear: [line] } };
  const { errors, mended } = await runBeside({}, strategy, simulated(1, 5, 48).table);
  expect(mended(errors.find(({ at }) => at.path.includes("linear")).fixes[0])).toContain(`- ${eased}\n`);
});

test("hundreds of floors that cannot be met are a conflict, and not blamed on rounding", async () => {
  const random = randomFor(2);
  const floor = () =>
    `${range(5)
      .map(() => assetName(random.below(100)))
      .join(" + ")} >= 6%`;
  const strategy = { ...base, constraints: { linear: range(300).map(floor) } };
  const { errors } = await runBeside({}, strategy, simulated(1, 100, 24).table);
  expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(["constraints-conflict"]));
});
