import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { CLI, scratchFolder } from "../support/command.js";
import { chosenOf, month, simulated } from "../support/engine.js";
import { range, total } from "../support/reference.js";

const csvOf = (names, rows) => Papa.unparse([["date", ...names], ...rows.map((row, t) => [month(t), ...row])]);
const { rows } = simulated(1, 5, 60);
const HOSTILE = [
  "<img src=x onerror=alert(1)>",
  "=SUM(A1)",
  "__proto__",
  "\u001b[31mred\u001b]0;title\u0007",
  "[x](command:y)",
];
const GOOD = "data: { returns: returns.csv, window: 40 }\nbootstrap: { samples: 20 }\nconstraints: { min: 5% }\n";

const { folder, write, run } = scratchFolder({
  "returns.csv": csvOf([..."ABCDE"], rows),
  "wide.csv": csvOf(
    range(20).map((i) => `W${i}`),
    simulated(2, 20, 60).rows,
  ),
  "wide.strategy.yaml": "data: { returns: wide.csv }\nmethod: risk-parity\nbootstrap: { samples: 5 }\n",
  "hostile.csv": csvOf(HOSTILE, rows),
  "good.strategy.yaml": `${GOOD}backtest: {}\nholdings: { weights: { A: 100% } }\n`,
  "bad.strategy.yaml": `${GOOD}lamda: 4\n`,
  "hostile.strategy.yaml": GOOD.replace("returns.csv", "hostile.csv"),
});
const read = (name) => readFileSync(join(folder, name), "utf8");

const percentages = (text, row) => [...text.matchAll(row)].map((match) => Number(match[1]));

test("optimize prints the expected figures first, then weights that add up to 100%", () => {
  const { stdout } = run("optimize", "wide.strategy.yaml", "--all");
  const { own, expected } = chosenOf(JSON.parse(run("optimize", "wide.strategy.yaml", "--json").stdout).methods[0]);
  const [answer] = stdout.split("\n\n");
  expect(answer).toContain(`mean return of ${(100 * own.mean).toFixed(1)}%`);
  expect(answer).toContain(`Sharpe ratio ${expected.informationRatio.toFixed(2)} ±`);
  const weights = percentages(stdout, /^ {2}W\d+ +([\d.]+)%$/gm);
  expect([weights.length, total(weights)]).toEqual([20, expect.closeTo(100, 9)]);

  const largest = percentages(run("optimize", "wide.strategy.yaml").stdout, /^ {2}(?:W\d+|10 more) +([\d.]+)%$/gm);
  expect(largest).toEqual([...weights.slice(0, 10), expect.closeTo(total(weights.slice(10)), 9)]);
});

test("backtest prints expected beside realised, and the tear sheet's figures", () => {
  const { stdout } = run("backtest", "good.strategy.yaml");
  const [main] = JSON.parse(run("backtest", "good.strategy.yaml", "--json").stdout).methods;
  const [forecast, earned] = [main.expected, main.realized].map(({ informationRatio }) => informationRatio.toFixed(2));
  expect(stdout.replace(/ +/g, " ")).toMatch(new RegExp(`npeb ${earned} ± \\S+ ${forecast} `));
  expect(stdout.replace(/ +/g, " ")).toContain(`npeb ${(100 * main.performance.cagr).toFixed(1)}%`);
  expect(main.estimatedRatio).toBeTypeOf("number");
});

test("check names the file, line, column, severity and code", () => {
  const { status, stdout } = run("check", "good.strategy.yaml", "bad.strategy.yaml");
  expect(status).toBe(1);
  expect(stdout).toMatch(/^bad\.strategy\.yaml:4:1: error unknown-key: .*lambda/m);
});

test.each(["bad.strategy.yaml", "absent.strategy.yaml", "."])(
  "with --json, %s gives one object and exit status 1",
  (file) => {
    const { status, stdout } = run("optimize", file, "--json");
    expect([status, JSON.parse(stdout)]).toEqual([
      1,
      { version: 1, diagnostics: [expect.objectContaining({ severity: "error" })] },
    ]);
  },
);

test.each([
  [""],
  ["optimise x"],
  ["optimize"],
  ["optimize good.strategy.yaml --nope"],
  ["optimize good.strategy.yaml --threads -1"],
])("wrong usage gives exit status 2: “%s”", (words) => {
  const { status, stderr } = run(...words.split(" ").filter(Boolean));
  expect([status, stderr.length > 0]).toEqual([2, true]);
});

describe("exports", () => {
  test("hold what the JSON holds", () => {
    const { stdout } = run(
      "optimize",
      "good.strategy.yaml",
      "--json",
      "--csv",
      "w.csv",
      "--trades",
      "t.csv",
      "--html",
      "r.html",
    );
    const { weights } = chosenOf(JSON.parse(stdout).methods[0]);
    const written = Papa.parse(read("w.csv"), { dynamicTyping: true }).data;
    for (const [asset, weight] of Object.entries(weights))
      expect(written.find((row) => row.includes(asset))).toContainEqual(expect.closeTo(weight, 6));
    expect(read("t.csv")).toMatch(/^A,/m);
    const { backtest, provenance } = JSON.parse(/id="report">(.*)<\/script>/.exec(read("r.html"))[1]);
    expect(backtest.periods).toHaveLength(20);
    expect(provenance).toEqual({
      date: expect.stringMatching(/^\d{4}-\d\d-\d\d$/),
      version: run("--version").stdout.trim(),
      seed: 1,
      text: read("good.strategy.yaml"),
      files: [{ name: "returns.csv", sha256: createHash("sha256").update(read("returns.csv")).digest("hex") }],
    });
    expect(run("backtest", "good.strategy.yaml", "--csv", "b.csv", "--weights", "bw.csv").status).toBe(0);
    for (const name of ["b.csv", "bw.csv"]) expect(read(name)).toContain(month(59));
  });

  test.each(["returns.csv", "good.strategy.yaml", "no/such/folder.csv"])(
    "never replace an input, and leave nothing behind: %s",
    (path) => {
      const snapshot = () => readdirSync(folder).map((name) => [name, read(name)]);
      const before = snapshot();
      expect(run("optimize", "good.strategy.yaml", "--csv", path).status).toBe(2);
      expect(snapshot()).toEqual(before);
    },
  );
});

test("names stay plain text in the terminal, JSON, CSV and the page", () => {
  const { status, stdout, stderr } = run("optimize", "hostile.strategy.yaml", "--csv", "h.csv", "--html", "h.html");
  expect(status).toBe(0);
  expect(stdout).toContain("__proto__");
  for (const control of ["\u001b", "\u0007"]) expect(stdout + stderr).not.toContain(control);
  expect(
    Papa.parse(read("h.csv"))
      .data.flat()
      .filter((cell) => cell.startsWith("=")),
  ).toEqual([]);
  expect(read("h.html")).not.toContain("<img src=x");
  const { methods } = JSON.parse(run("optimize", "hostile.strategy.yaml", "--json").stdout);
  expect(Object.keys(methods[0].points[0].weights)).toContain("__proto__");
  expect(total(Object.values(methods[0].points[0].weights))).toBeCloseTo(1, 9);
});

test("an exported page hides the account's number in the name of a positions file", () => {
  write("U5550123.csv", "Symbol,Quantity,Price\nA,10,50\n");
  write("named.strategy.yaml", `${GOOD}holdings: { file: U5550123.csv }\n`);
  const { status, stdout } = run("optimize", "named.strategy.yaml", "--html", "named.html");
  expect(status, stdout).toBe(0);
  expect(read("named.html")).toContain("U….csv");
  expect(read("named.html")).not.toContain("5550123");
});

test("init writes a strategy that works, and never over an existing one", () => {
  expect(run("init", "returns.csv").status).toBe(0);
  expect(run("optimize", "returns.strategy.yaml").status).toBe(0);
  write("returns.strategy.yaml", "# mine");
  expect([run("init", "returns.csv").status, read("returns.strategy.yaml")]).toEqual([2, "# mine"]);
});

test("a closed pipe is no fault", async () => {
  const child = spawn(process.execPath, [CLI, "data", "good.strategy.yaml", "--json", "--csv", "piped.csv"], {
    cwd: folder,
  });
  child.stdout.destroy();
  const complaints = child.stderr.toArray();
  expect(await once(child, "exit")).toEqual([0, null]);
  expect([String(await complaints), existsSync(join(folder, "piped.csv"))]).toEqual(["", true]);
});

test("Ctrl-C ends a long run, with no export half written", async () => {
  const assumptions = "assumptions: { assets: [A, B], mean: [5%, 6%], covariance: [[0.04, 0], [0, 0.04]] }";
  write("long.strategy.yaml", `${assumptions}\nmethod: npeb\nsimulation: { periods: 500, runs: 1000000 }`);
  const child = spawn(process.execPath, [CLI, "simulate", "long.strategy.yaml", "--csv", "long.csv"], { cwd: folder });
  await pause(1500);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(readdirSync(folder).filter((name) => name.includes("long.csv"))).toEqual([]);
});
