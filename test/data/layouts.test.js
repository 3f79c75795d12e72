import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { DataLoader } from "../../server/src/data/load.ts";
import { diskFiles } from "../../server/src/jobs/disk-files.ts";
import { seriesIn } from "./support.js";

const folderOf = (name) => fileURLToPath(new URL(`../fixtures/data/${name}`, import.meta.url));
const PERIODS = ["2024-01-31", "2024-02-01", "2024-02-02"];
const AAA = [0.02, -0.025, 0.05];
const BBB = [-0.02, 0.02, -0.1];

describe.each([
  ["one-asset", { name: "AAA" }, { AAA }],
  ["several-assets", {}, { AAA, BBB }],
])("%s", (kind, settings, expected) => {
  test.each(readdirSync(folderOf(kind)))("%s", (file) => {
    const loaded = new DataLoader().load({ prices: { file, ...settings } }, diskFiles(folderOf(kind)));
    const warnings = loaded.findings.filter(({ severity }) => severity !== "info").map(({ code }) => code);
    expect(warnings).toEqual(file === "nasdaq.csv" ? ["unadjusted-prices"] : []);
    expect(seriesIn(loaded)).toEqual(expected);
    expect(loaded.history.periods).toEqual(PERIODS);
  });
});
