import { createRequire } from "node:module";
import { expect, onTestFinished, test } from "vitest";
import { simulatedReturns } from "../lsp/client.js";
import { scratchFolder } from "../support/command.js";

const { backtest, check, optimize, release } = createRequire(import.meta.url)("../../dist/library.cjs");
const { folder, write, run } = scratchFolder({ "returns.csv": simulatedReturns(12, 180) });

const strategy = { data: { frequency: "monthly" }, method: "equal-weight" };
const data = { returns: { A: [0.01, 0.02, -0.01, 0.03], B: [0.02, -0.01, 0.01, 0] } };
const cyclic = { strategy: { method: { rule: "blend" } } };
cyclic.strategy.compare = [cyclic.strategy];

test.each(
  [
    ["null", null],
    ["nothing", undefined],
    ["a number", 5],
    ["a null character", "a\0b"],
    ["a bare strategy", { lambda: 5 }],
    ["a null strategy", { strategy: null }],
    ["a BigInt", { strategy: { lambda: 5n } }],
    ["a cycle", cyclic],
    ["a getter that throws", Object.defineProperty({}, "strategy", { get: () => JSON.parse("") })],
    ["a folder that is no text", { strategy, data, folder: 5 }],
    ["data as text", { strategy, data: "prices.csv" }],
    ["a Map of series", { strategy, data: { ...data, predictors: new Map([["C", [1, 2, 3, 4]]]) } }],
    ["a null series", { strategy, data: { returns: { A: null } } }],
    ["dates as text", { strategy, data: { ...data, dates: "2025" } }],
    ["negative threads", { strategy, data }, { threads: -1 }],
    ["a false signal", { strategy, data }, { signal: {} }],
    ["a false onProgress", { strategy, data }, { onProgress: true }],
  ].map(([title, input, options]) => ({ title, input, options })),
)("$title gives a plain error", async ({ input, options }) => {
  for (const call of [optimize, check]) {
    const { diagnostics, methods } = await call(input, options);
    expect([methods, diagnostics[0].severity]).toEqual([undefined, "error"]);
    expect(diagnostics[0].code).not.toBe("engine-fault");
  }
});

test("null options are no options", async () => {
  expect((await optimize({ strategy, data }, null)).assets).toEqual(["A", "B"]);
});

test("each fault of an object has its path of keys", async () => {
  const pathsOf = async (keys) =>
    (await check({ strategy: { ...strategy, ...keys }, data })).diagnostics
      .filter(({ severity }) => severity === "error")
      .map(({ path }) => path);
  expect(await pathsOf({ bootstrap: { samples: -1 }, compare: ["hrp", "nothing"] })).toEqual(
    expect.arrayContaining([
      ["bootstrap", "samples"],
      ["compare", 1],
    ]),
  );
  expect(await pathsOf({ constraints: { linear: ["A <= 90%", "Z <= 10%"] } })).toEqual([["constraints", "linear", 1]]);
});

test("check gives what the command prints", async () => {
  write("a.strategy.yaml", "data: { returns: returns.csv }\nmethod: { rule: plug-in, target: 90% }");
  const file = `${folder}/a.strategy.yaml`;
  const output = await check(file);
  expect(output.diagnostics).not.toEqual([]);
  expect(output).toEqual(JSON.parse(run("check", file, "--json").stdout));
});

test("threads sets the workers and no result, progress is told, and release waits and then ends them", async () => {
  const workers = [];
  const note = (worker) => workers.push(worker);
  process.on("worker", note);
  onTestFinished(() => process.off("worker", note));
  const long = { data: { returns: "returns.csv", window: 60 }, backtest: {}, bootstrap: { samples: 1500 } };
  const shares = [];
  const onProgress = (done, total) => shares.push(done / total);
  const alone = await backtest({ strategy: long, folder }, { threads: 1, onProgress });
  expect(workers).toEqual([]);
  expect(shares.length).toBeGreaterThan(0);
  expect([0, ...shares, 1]).toEqual([0, ...shares, 1].sort((a, b) => a - b));

  const [together] = await Promise.all([backtest({ strategy: long, folder }, { threads: 2 }), release()]);
  expect(together).toEqual(alone);
  // In a short run the calling thread takes the place of one worker.
  expect([[-1], [-1, -1]]).toContainEqual(workers.map(({ threadId }) => threadId));
  expect((await optimize({ strategy, data })).assets).toEqual(["A", "B"]);
});
