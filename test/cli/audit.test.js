import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pricesCsv } from "../report/market.js";
import { scratchFolder } from "../support/command.js";

const library = createRequire(import.meta.url)("../../dist/library.cjs");
const REST = "method: plug-in\nlambda: 4\nconstraints: { max: 40% }\nbootstrap: { samples: 20, seed: 7 }\n";
const { folder, write, run } = scratchFolder({
  "b.csv": pricesCsv(["ASH", "ELM"], 60),
  "a.csv": pricesCsv(["FIR", "OAK"], 60, 2),
  "accents.csv": pricesCsv(["Société", "ELM", "FIR"], 60),
  "U5550123-20240131.csv": "Symbol,Quantity\nASH,10\n",
  "plain.strategy.yaml": `data: { prices: [b.csv, a.csv], window: 48 }\nbacktest: {}\n${REST}`,
});
const bytes = (name) => readFileSync(join(folder, name));
const input = (name, file = name) => ({ file, sha256: createHash("sha256").update(bytes(name)).digest("hex") });
const json = (...words) => JSON.parse(run(...words, "--json").stdout);

test.each(["optimize", "backtest", "data"])("%s names its version, seed and inputs", (study) => {
  const version = run("--version").stdout.trim();
  const inputs = [input("b.csv"), input("a.csv")];
  expect(json(study, "plain.strategy.yaml").provenance).toEqual({ version, seed: 7, inputs });
});

test("inputs come as they are named, without an account's number, and from the cache too", async () => {
  const [data, holdings] = ["data: { prices: [b.csv, a.csv] }\n", "holdings: { file: U*.csv }\n"];
  const [prices, positions] = [[input("b.csv"), input("a.csv")], input("U5550123-20240131.csv", "U…-20240131.csv")];
  const inputsOf = async (text) => {
    write("held.strategy.yaml", text + REST);
    return (await library.optimize(join(folder, "held.strategy.yaml"), { threads: 1 })).provenance.inputs;
  };
  expect(await inputsOf(data + holdings)).toEqual([...prices, positions]);
  expect(await inputsOf(holdings + data)).toEqual([positions, ...prices]);
});

test("--strict stops on a warning, before any export, and on nothing less", () => {
  write("warned.strategy.yaml", `data: { prices: [b.csv, { file: a.csv, timing: start }] }\n${REST}`);
  expect(run("optimize", "warned.strategy.yaml").status).toBe(0);
  expect(run("check", "warned.strategy.yaml", "--strict").status).toBe(1);
  const { status, stdout } = run("optimize", "warned.strategy.yaml", "--strict", "--json", "--csv", "strict.csv");
  expect([status, JSON.parse(stdout).methods.length, existsSync(join(folder, "strict.csv"))]).toEqual([1, 1, false]);
  expect(run("data", "plain.strategy.yaml", "--strict", "--csv", "strict.csv").status).toBe(0);
});

test("a CSV export has a byte-order mark only where a name needs one", () => {
  write("accents.strategy.yaml", `data: { prices: accents.csv }\n${REST}`);
  const start = (name) => (run("optimize", name, "--csv", "w.csv"), bytes("w.csv").toString("hex", 0, 3));
  expect(start("accents.strategy.yaml")).toBe("efbbbf");
  expect(start("plain.strategy.yaml")).not.toBe("efbbbf");
});

test("the in-sample figures can be left out, which changes no weight", async () => {
  const [whole, quick] = [[], ["--no-in-sample"]].map((flags) => json("backtest", "plain.strategy.yaml", ...flags));
  expect([whole, quick].map(({ methods }) => methods[0].estimatedRatio)).toEqual([expect.any(Number), null]);
  expect(quick.methods[0].returns).toEqual(whole.methods[0].returns);
  expect(await library.backtest(join(folder, "plain.strategy.yaml"), { inSample: false })).toEqual({
    ...quick,
    diagnostics: expect.any(Array),
  });
});
