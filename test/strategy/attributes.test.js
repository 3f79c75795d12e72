// Limits from a table of attributes, against quadprog on the same limits written out.
import { describe, expect, test } from "vitest";
import { lines } from "../data/support.js";
import { assetName, simulated } from "../support/engine.js";
import { oneOf, randomFor } from "../support/problems.js";
import { expectClose, form, inner, momentsOf, quadprog, range, scaled, total } from "../support/reference.js";
import { runBeside } from "./folder.js";

const M = 8;
const LAMBDA = 3;
const SECTORS = ["Energy", "Health Care", "Tech"];
const sectorOf = (i) => SECTORS[i % 3];
const durations = range(M).map((i) => 1 + 1.5 * i);
const sizes = range(M).map((i) => 1 + ((5 * i) % 7));
const benchmark = scaled(sizes, 1 / total(sizes));
const inSector = (sector) => range(M).map((i) => Number(sectorOf(i) === sector));
const rowOf = (i) => `${assetName(i)},${sectorOf(i)},${durations[i]},${sizes[i]},${i + 1}%,${sizes[i]}e10`;
const filesWith = (rows) => ({ "a.csv": lines("asset,sector,duration,size,yield,cap", rows) });
const FILES = filesWith(range(M).map(rowOf));

const base = { universe: { attributes: "a.csv" }, method: "plug-in", lambda: LAMBDA, bootstrap: { samples: 2 } };
const againstIndex = { ...base, benchmark: { weights: { column: "size" } } };
const { rows, table } = simulated(5, M, 60);
const run = (constraints, more = {}, files = FILES) =>
  runBeside(files, { ...againstIndex, constraints, ...more }, table);

const between = (row, low, high) => [
  [row, low - 1e-12],
  [scaled(row, -1), -high - 1e-12],
];
const around = (row, width) => between(row, inner(row, benchmark) - width, inner(row, benchmark) + width);

/** The best active weights solve the plain problem with the benchmark's covariances added to the gain. */
function optimum({ mu, sigma }, limits) {
  const gain = mu.map((mean, i) => mean / (2 * LAMBDA) + inner(sigma[i], benchmark));
  return quadprog(sigma, gain, limits);
}

test("random mandates agree with quadprog, and every easing that a conflict offers works", async () => {
  const seen = { solved: 0, eased: 0, several: 0 };
  for (let seed = 0; seed < 120; seed++) {
    const random = randomFor(seed);
    const pick = (...values) => oneOf(random, values);
    const [maxActive, most, active] = [pick(0.02, 0.05, 0.3), pick(0.3, 0.4, 0.9, 0.9), pick(0.01, 0.1, 0.4)];
    const [duration, tilt, tech, gap] = [pick(3, 6, 9, 9), pick(0.1, 2), pick(0, 0.1, 0.5), pick(-0.5, -0.5, 0.1)];
    const constraints = {
      maxActive,
      each: { sector: { max: most, active } },
      linear: [
        `duration <= ${duration}`,
        `-${tilt} <= active(duration) <= ${tilt}`,
        `Tech >= ${tech}`,
        `active(Health Care) >= Energy + ${gap}`,
      ],
    };
    const health = inSector("Health Care");
    const history = simulated(seed, M, 60);
    const expected = optimum(momentsOf(history.rows), {
      min: benchmark.map((weight) => Math.max(0, weight - maxActive)),
      max: benchmark.map((weight) => weight + maxActive),
      atLeast: [
        ...SECTORS.flatMap((sector) => [...between(inSector(sector), -1, most), ...around(inSector(sector), active)]),
        ...between(durations, 0, duration),
        ...around(durations, tilt),
        [inSector("Tech"), tech],
        [health.map((one, i) => one - inSector("Energy")[i]), gap + inner(health, benchmark)],
      ],
    });
    const { errors, point, mended } = await runBeside(FILES, { ...againstIndex, constraints }, history.table);
    if (expected) {
      expect(errors, `seed ${seed}`).toEqual([]);
      expectClose(point.weights, expected, 1e-6);
      seen.solved++;
      continue;
    }
    expect(new Set(errors.map(({ code }) => code)), `seed ${seed}`).toEqual(new Set(["constraints-conflict"]));
    for (const fix of new Map(errors.flatMap(({ fixes = [] }) => fixes).map((one) => [one.title, one])).values()) {
      expect((await runBeside(FILES, mended(fix), history.table)).errors, mended(fix)).toEqual([]);
      seen[fix.edits.length > 1 ? "several" : "eased"]++;
    }
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
});

test("exposures are weighted sums, beside the benchmark's", async () => {
  const { result, point } = await run({ max: "30%" });
  for (const [exposures, w] of [
    [point.exposures, Object.values(point.weights)],
    [result.benchmark.exposures, benchmark],
  ]) {
    expect(Object.keys(exposures)).toEqual(["sector", "duration", "yield", "cap"]);
    expectClose(
      [exposures.sector, exposures.duration],
      [...SECTORS.map(inSector), durations].map((row) => inner(row, w)),
    );
  }
  expect(result.exposureUnits).toEqual({ duration: "number", yield: "fraction", cap: "number" });
});

test("each limit is one report, in its own unit", async () => {
  const linear = ["duration <= 20", "yield >= 1%", "7 * A000 + 5 * A001 <= 8", "Tech >= 0.1 * Energy", "cap <= 3e10"];
  const { method, point } = await run({ each: { sector: { max: "34%" } }, linear });
  const reports = method.constraints.slice(1);
  expect(reports.map(({ unit, isDifference }) => (isDifference ? "difference" : unit))).toEqual(
    "number fraction number difference number fraction".split(" "),
  );
  expect(point.exposures.cap).toBeLessThanOrEqual(3e10 * (1 + 1e-9));
  const values = SECTORS.filter((sector) => point.exposures.sector[sector] > 0.34 - 1e-9);
  expect(values.length).toBeGreaterThan(0);
  expect(reports.at(-1)).toMatchObject({ path: ["constraints", "each", "sector", "max"], status: "binding", values });
});

test.each([
  ["maxActive", 0.02, (limit) => ({ maxActive: limit })],
  ["each", 0.01, (limit) => ({ each: { sector: { active: limit } } })],
  ["a duration", 3, (limit) => ({ linear: [`duration <= ${limit}`] })],
  ["a capitalisation", 2e10, (limit) => ({ linear: [`cap <= ${limit}`] })],
])("the shadow price of %s is the reward's slope", async (_, limit, constraintsAt) => {
  const { mu, sigma } = momentsOf(rows);
  const rewardOf = ({ point }) => {
    const active = Object.values(point.weights).map((weight, i) => weight - benchmark[i]);
    return 12 * (inner(mu, active) - LAMBDA * form(sigma, active));
  };
  const step = limit / 1000;
  const [at, beyond] = [await run(constraintsAt(limit)), await run(constraintsAt(limit + step))];
  const slope = (rewardOf(beyond) - rewardOf(at)) / step;
  expect(at.method.constraints.at(-1).shadowPrice.reward / slope).toBeCloseTo(1, 1);
});

test("active limits count the benchmark's members outside the universe", async () => {
  const universe = { attributes: "a.csv", exclude: ["A001"] };
  const { point } = await run({ each: { sector: { active: 0 } } }, { universe });
  expectClose(
    point.exposures.sector,
    SECTORS.map((sector) => inner(inSector(sector), benchmark)),
    1e-9,
  );
  const { errors } = await run({ maxActive: "5%" }, { universe });
  expect(errors[0].message).toMatch(/A001 has 20.69% of the benchmark, and cannot be held. Ease .* to 20.69%/);
});

test.each(["risk-parity", "min-variance", "min-cvar"])("%s keeps within active limits", async (method) => {
  const { point } = await run({ maxActive: "3%", each: { sector: { active: "1%" } } }, { method, lambda: undefined });
  const active = Object.values(point.weights).map((weight, i) => weight - benchmark[i]);
  expect(Math.max(...active.map(Math.abs))).toBeLessThan(0.03 + 1e-7);
  for (const sector of SECTORS) expect(Math.abs(inner(inSector(sector), active))).toBeLessThan(0.01 + 1e-7);
});

test("in a backtest active limits follow each date's benchmark, and the table is called hindsight", async () => {
  const capAt = (t, i) => sizes[i] * (1 + (i % 2) * t * 0.1);
  const marketCaps = Object.fromEntries(range(M).map((i) => [assetName(i), range(60).map((t) => capAt(t, i))]));
  const strategy = {
    ...base,
    data: { window: 36 },
    benchmark: { weights: "market-cap" },
    constraints: { maxActive: "1%", linear: ["active(duration) = 0"] },
    backtest: {},
  };
  const { method, findings } = await runBeside(FILES, strategy, { ...table, marketCaps }, "backtest");
  expect(method.rebalances).toHaveLength(24);
  method.rebalances.forEach(({ weights }, k) => {
    const caps = range(M).map((i) => capAt(35 + k, i));
    const active = range(M).map((i) => (weights[assetName(i)] ?? 0) - caps[i] / total(caps));
    expect(Math.max(...active.map(Math.abs))).toBeCloseTo(0.01, 7);
    expect(inner(durations, active)).toBeCloseTo(0, 6);
  });
  expect(findings.filter(({ code }) => code === "table-is-hindsight")).toHaveLength(1);
});

test("a fund's list of holdings serves as it is downloaded, also beside a kept holding that it lacks", async () => {
  const members = range(M - 1).map(
    (i) => `"${assetName(i)}","Firm ${i}","${sectorOf(i)}","1,${i}00.50","${sizes[i]}.00"`,
  );
  const content = lines(
    "Simulated fund",
    'As of,"Dec 01, 2025"',
    " ",
    "Ticker,Name,GICS Sector,Price,Weight (%)",
    members,
    " ",
    '"A note, at length"',
  );
  const strategy = {
    ...base,
    universe: { attributes: "a.csv", exclude: ["A007"] },
    benchmark: { weights: { column: "Weight" } },
    holdings: { weights: { A000: "95%", A007: "5%" }, keep: ["A007"] },
    constraints: { maxActive: "4%" },
  };
  const { result, errors } = await runBeside({ "a.csv": content }, strategy, table);
  expect(errors).toEqual([]);
  expectClose(result.benchmark.weights, scaled(sizes.slice(0, -1), 1 / total(sizes.slice(0, -1))));
  expect(Object.keys(result.benchmark.exposures)).toEqual(["GICS Sector"]);
  const constraints = { linear: ["GICS Sector(Health Care) = 40%"] };
  const { point } = await runBeside({ "a.csv": content }, { ...strategy, holdings: undefined, constraints }, table);
  expect(point.exposures["GICS Sector"]["Health Care"]).toBeCloseTo(0.4, 9);
});

describe("a value that is missing", () => {
  const files = filesWith(range(M).map(rowOf).with(2, "A002,,,4,3%,4e10"));

  test.each([{ linear: ["duration <= 9"] }, { linear: ["Energy <= 90%"] }, { each: { sector: { max: "90%" } } }])(
    "stops %j, and the fix leaves the asset out",
    async (constraints) => {
      const { errors, mended } = await runBeside(files, { ...base, constraints }, table);
      expect(errors).toMatchObject([{ code: "missing-fact", message: /a\.csv.*A002/, origin: { line: 4 } }]);
      expect((await runBeside(files, mended(errors[0].fixes[0]), table)).result.assets).toHaveLength(M - 1);
    },
  );

  test("is never 0 in an exposure", async () => {
    const { point, findings } = await runBeside(files, { ...base, constraints: { min: "1%" } }, table);
    expect(Object.keys(point.exposures)).toEqual(["size", "yield", "cap"]);
    expect(findings).toContainEqual(expect.objectContaining({ code: "missing-fact", severity: "info" }));
  });
});

describe("a name that means two things", () => {
  const files = filesWith(range(M).map((i) => rowOf(i).replace("Tech", "A000")));

  test("is refused where it is used, with a fix for each meaning", async () => {
    const { errors, mended } = await run({ linear: ["A000 = 37%"] }, {}, files);
    expect(errors[0].message).toBe("A000 is an asset and a value of sector. Say which: asset(A000) or sector(A000).");
    const [asAsset, asGroup] = await Promise.all(errors[0].fixes.map((fix) => runBeside(files, mended(fix), table)));
    expectClose([asAsset.point.weights.A000, asGroup.point.exposures.sector.A000], [0.37, 0.37], 1e-9);
  });

  test("is told apart in a map's key too", async () => {
    const { errors, mended } = await run({}, { costs: { fees: { A000: "1%", default: 0 } } }, files);
    expect(errors).toMatchObject([{ code: "ambiguous-name" }]);
    for (const fix of errors[0].fixes) expect((await runBeside(files, mended(fix), table)).errors).toEqual([]);
  });
});

test.each([
  [{ linear: ["duraton <= 5"] }, "Did you mean duration?"],
  [{ linear: ["sector <= 5%"] }, "under constraints.each"],
  [{ linear: ["sector(Tec) <= 5%"] }, "Did you mean Tech?"],
  [{ linear: ["activ(Tech) <= 5%"] }, "Did you mean active?"],
  [{ linear: ["active(Tech + 1%) <= 5%"] }, "Inside active"],
  [{ linear: ["active(Tech) <= 5"] }, "Write 5%"],
  [{ linear: ["yield >= 0.5"] }, "Write 0.5%"],
  [{ linear: ["duration <= 5%"] }, "5% means 0.05"],
  [{ each: { sectr: { max: "50%" } } }, "Did you mean sector?"],
  [{ each: { duration: { max: "50%" } } }, "a column of numbers"],
  [{ each: { sector: { max: "30%" } } }, "3 groups of 30% come to 90%"],
  [{ assets: { Tech: { max: "5%" } } }, "Tech is a group"],
  [{ maxActive: "2%" }, "needs benchmark.weights", { benchmark: undefined }],
  [{ each: { sector: { max: "50%" } } }, "each needs universe.attributes", { universe: {}, benchmark: undefined }],
])("%j is refused", async (constraints, words, more) => {
  expect((await run(constraints, more)).errors).toMatchObject([{ message: expect.stringContaining(words) }]);
});
