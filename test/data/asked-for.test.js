// What a strategy says by name goes before what the reader makes of a column.
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { folderWith, solve } from "./solving.js";
import { monthEnds, noise, walk, wide } from "./support.js";

const MONTHS = monthEnds(2015, 60);
const run = (study, strategy, columns) =>
  solve(study, stringify({ method: "equal-weight", ...strategy }), folderWith({ "x.csv": wide(MONTHS, columns) }));

test("a column that the reader skips may be excluded, and is read where it is listed", async () => {
  const columns = { A: walk(60, 1), B: walk(60, 2), "Fund size": walk(60, 3).map((size) => Math.round(size * 1e7)) };
  const assetsWith = async (universe) =>
    (await run("optimize", { data: { prices: "x.csv" }, universe }, columns)).assets;
  expect(await assetsWith(undefined)).toEqual(["A", "B"]);
  expect(await assetsWith({ exclude: ["Fund size"] })).toEqual(["A", "B"]);
  expect(await assetsWith({ assets: ["A", "Fund size"] })).toEqual(["A", "Fund size"]);
});

test("an asset that loses everything in the window's last period is not bought", async () => {
  const columns = { A: noise(60, 1), B: noise(60, 2), C: noise(60, 3).with(59, -1) };
  const { assets, leftOut } = await run("optimize", { data: { returns: "x.csv" } }, columns);
  expect([assets, leftOut]).toEqual([["A", "B"], [{ asset: "C", reason: "lost all its value" }]]);
});

test("the data study shows a jump from before the backtest's first window", async () => {
  const columns = { A: walk(60, 1).map((price, t) => (t < 5 ? 2 * price : price)), B: walk(60, 2) };
  const strategy = { data: { prices: "x.csv", window: 12 }, backtest: { from: "2019-01" } };
  const jumps = async (study) =>
    (await run(study, strategy, columns)).diagnostics.filter(({ message }) => /split/.test(message));
  expect([(await jumps("data")).length, (await jumps("optimize")).length]).toEqual([1, 0]);
});
