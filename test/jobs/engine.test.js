import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { startEngine } from "../../server/src/jobs/engine-host.ts";
import { engineForTests, simulated, tableOf } from "../support/engine.js";

const [one, three] = [engineForTests(), engineForTests({ threads: 3, isLongLived: true })];
const { rows, table } = simulated(1, 20, 50);
const codes = ({ findings }) => findings.map(({ code }) => code);

test.each([
  [
    "optimize",
    {
      compare: ["michaud", "bayes", "hrp", { name: "srg", model: "srg" }],
      benchmark: "A000",
      bootstrap: { samples: 130 },
    },
    table,
  ],
  [
    "backtest",
    {
      data: { window: 44 },
      compare: ["plug-in"],
      costs: { trading: "10bp" },
      backtest: {},
      bootstrap: { samples: 30 },
    },
    table,
  ],
  [
    "simulate",
    {
      assumptions: {
        assets: ["A", "B"],
        mean: [0.05, 0.08],
        covariance: [
          [0.01, 0],
          [0, 0.04],
        ],
      },
      method: "npeb",
      simulation: { periods: 8, runs: 40 },
    },
  ],
])("%s gives the same bits on one thread, on three, and from the cache", async (study, strategy, data) => {
  const first = await one[study](strategy, data);
  expect(await three[study](strategy, data)).toEqual(first);
  expect(await three[study](strategy, data)).toEqual(first);
});

describe("the cache", () => {
  const traced = async (...request) => (await one.respond(...request)).pathsTraced;

  test("a new comment or λ grid repeats none of the window's resamples, and gives what a fresh engine gives", async () => {
    const text = (lambda, comment = "") =>
      `compare: [plug-in, michaud] ${comment}\nlambda: ${lambda}\nbootstrap: { samples: 60, seed: 5 }`;
    expect(await traced("optimize", text("[1, 4]"), table)).toBeGreaterThanOrEqual(60);
    expect(await traced("optimize", text("[1, 4]", "# note"), table)).toBe(0);
    // Only Michaud's refits on the ten folds draw again, twenty resamples each.
    expect(await traced("optimize", text("[3, 9, 27]"), table)).toBe(200);
    expect(await one.optimize(text("[3, 9, 27]"), table)).toEqual(await three.optimize(text("[3, 9, 27]"), table));
  });

  test("one more month, or one more method, costs only the new work", async () => {
    const strategy = { data: { window: 40 }, backtest: {}, bootstrap: { samples: 20 } };
    const nine = await traced("backtest", strategy, tableOf(rows.slice(0, 49)));
    expect(await traced("backtest", strategy, table)).toBe(nine / 9);
    expect(await traced("backtest", { ...strategy, compare: ["ledoit-wolf"] }, table)).toBeLessThanOrEqual(
      (10 * nine) / 9,
    );
  });

  test("a change in one return is seen", async () => {
    const changed = tableOf(rows.with(7, rows[7].with(3, 0.2)));
    const strategy = { bootstrap: { samples: 20 } };
    expect((await one.optimize(strategy, changed)).methods).not.toEqual((await one.optimize(strategy, table)).methods);
  });
});

describe("long runs", () => {
  const big = simulated(2, 300, 400).table;
  const long = { bootstrap: { samples: 5000 }, constraints: { min: "-5%" } };

  test("one that was not asked for waits for its command", async () => {
    expect(codes(await one.respond("optimize", long, big, {}, { automatic: true }))).toEqual(["run-deferred"]);
  });

  test("one shows provisional figures, can be cancelled, and leaves the engine usable", async () => {
    const controller = new AbortController();
    const onProvisional = ({ provisional }) => controller.abort(provisional);
    const run = one.respond("optimize", long, big, { signal: controller.signal, onProvisional });
    await expect(run).rejects.toEqual({ resamples: expect.any(Number), of: 5000 });
    expect((await one.optimize({}, table)).assets).toHaveLength(20);
  });
});

describe.each([
  ["ends", "process.exit(3)", "stopped unexpectedly"],
  [
    "gets no WebAssembly memory",
    'throw new RangeError("WebAssembly.Memory(): could not allocate memory")',
    "fewer threads",
  ],
  [
    "runs out of memory",
    'throw Object.assign(new Error("x"), { code: "ERR_WORKER_OUT_OF_MEMORY" })',
    "ran out of memory",
  ],
])("a thread that %s", (_, death, words) => {
  const bundles = mkdtempSync(join(tmpdir(), "frontier-lens-"));
  afterAll(() => rmSync(bundles, { recursive: true }));
  const write = (name, code) => writeFileSync(join(bundles, `${name}.cjs`), code);
  const revive = (name) => write(name, `require(${JSON.stringify(resolve(`dist/${name}.cjs`))})`);
  const request = {
    study: "optimize",
    folder: resolve("samples"),
    text: "data: { prices: prices.csv, frequency: monthly }\ncompare: [ledoit-wolf]",
  };

  test.each(["worker", "engine"])("gives one diagnostic, and the next run works: the %s", async (name) => {
    ["worker", "engine"].forEach(revive);
    write(name, `require("node:worker_threads").parentPort.on("message", () => { ${death} })`);
    const engine = startEngine({ threads: 1, bundles });
    const { findings } = await engine.run(request);
    expect(findings).toMatchObject([{ code: "engine-fault", message: expect.stringContaining(words) }]);
    revive(name);
    expect((await engine.run(request)).result.methods).toHaveLength(2);
    await engine.dispose();
  });
});

test("saves of many shapes, with a backtest beside them, make one WebAssembly memory for each thread", async () => {
  const bundles = mkdtempSync(join(tmpdir(), "frontier-lens-"));
  const log = join(bundles, "memories");
  for (const name of ["worker", "engine"]) {
    writeFileSync(
      join(bundles, `${name}.cjs`),
      `WebAssembly.Memory = class extends WebAssembly.Memory {
         constructor(size) { super(size); require("node:fs").appendFileSync(${JSON.stringify(log)}, "x"); }
       };
       require(${JSON.stringify(resolve(`dist/${name}.cjs`))});`,
    );
  }
  const engine = startEngine({ threads: 3, bundles });
  const run = (study, text, table) => engine.run({ study, text, folder: bundles, table });
  const backtest = run("backtest", "data: { window: 30 }\nbacktest: {}\nbootstrap: { samples: 50 }", table);
  for (const m of [2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610, 4]) {
    const { result } = await run("optimize", "bootstrap: { samples: 12 }", simulated(m, m, 20 + m / 2).table);
    expect(result.assets).toHaveLength(m);
  }
  expect((await backtest).result.periods).toHaveLength(20);
  expect(readFileSync(log, "utf8").length).toBeLessThanOrEqual(4);
  await engine.dispose();
  rmSync(bundles, { recursive: true });
});
