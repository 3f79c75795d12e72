import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { scratchFolder } from "../support/command.js";
import { assetName, errorsOf } from "../support/engine.js";
import { market, randomFor } from "../support/problems.js";
import { range } from "../support/reference.js";

const strategiesIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".strategy.yaml"));

/** Simulated look-alikes of the downloads that the paper's strategies name, from 1985-01 to 1995-03. */
function downloads() {
  const months = range(123).map((t) => `${1985 + Math.floor(t / 12)}${String((t % 12) + 1).padStart(2, "0")}`);
  const rows = market(randomFor(1), 12, 123);
  const section = (title, names, cell) =>
    [title, `,${names}`, ...months.map((month, t) => `${month},${names.map((_, i) => cell(t, i))}`), ""].join("\n");
  const industries = range(12).map(assetName);
  const percent = (t, i) => (100 * rows[t][i]).toFixed(2);
  const stocks = range(12).flatMap((i) =>
    months.map((month, t) => `${10001 + i},${month}28,${20 + i},${rows[t][i].toFixed(6)},900,`),
  );
  return {
    "49_Industry_Portfolios.csv": [
      section("Average Value Weighted Returns -- Monthly", industries, percent),
      section("Number of Firms in Portfolios", industries, (t, i) => 10 + i),
      section("Average Firm Size", industries, (t) => 200 + t),
    ].join("\n"),
    "F-F_Research_Data_Factors.CSV": section("Simulated factors\n", ["Mkt-RF", "SMB", "HML", "RF"], (t, i) =>
      i < 3 ? percent((t + 7) % 123, i) : 0.3,
    ),
    "crsp.csv": ["PERMNO,date,PRC,RET,SHROUT,DLRET", ...stocks].join("\n"),
  };
}

const shipped = readdirSync("samples")
  .filter((name) => name.endsWith(".csv"))
  .map((name) => [name, readFileSync(join("samples", name))]);
const { write, run } = scratchFolder({ ...downloads(), ...Object.fromEntries(shipped) });

/** Runs each study that the file has a section for, with fewer resamples and runs. */
function expectToWork(path) {
  const strategy = parse(readFileSync(path, "utf8"));
  const { simulation, backtest } = strategy;
  write(
    "quick.strategy.yaml",
    stringify({ ...strategy, bootstrap: { samples: 10 }, simulation: simulation && { ...simulation, runs: 3 } }),
  );
  for (const study of simulation ? ["simulate"] : backtest ? ["optimize", "backtest"] : ["optimize"]) {
    const outcome = JSON.parse(run(study, "quick.strategy.yaml", "--json").stdout);
    expect(errorsOf(outcome)).toEqual([]);
    expect(outcome.methods).toHaveLength(1 + (strategy.compare?.length ?? 0) + Number(study === "simulate"));
  }
}

describe.each(["samples", "test/fixtures/version-1"])("%s", (folder) => {
  test.each(strategiesIn(folder))("%s works", (name) => expectToWork(join(folder, name)));
});

test("the samples that a new user opens first have no warning", () => {
  const { stdout, status } = run(
    "check",
    ...readdirSync("samples")
      .filter((name) => name.endsWith(".yaml"))
      .map((name) => resolve("samples", name)),
  );
  // The simulated prices end on a fixed day, so orders from them are rightly said to be old.
  expect([status, stdout.match(/^.*: warning (?!stale-price).*$/gm)]).toEqual([0, null]);
});
