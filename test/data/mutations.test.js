// Damaged files of each format give findings or numbers, and never a throw, a hang or a flood of memory.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { double, oldWorkbook, record, streamedZip, words } from "./binary.js";
import { styled, workbook } from "./support.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 600);
const LIMITS = { heapMegabytes: 128, megabytes: 400, millisecondsEach: 3000 };

const scratch = mkdtempSync(join(tmpdir(), "frontier-lens-mutations-"));
const script = join(scratch, "mutate.cjs");
beforeAll(() => buildSync({ entryPoints: ["test/data/mutate.js"], bundle: true, platform: "node", outfile: script }));
afterAll(() => rmSync(scratch, { recursive: true }));

const fixtures = (ending) =>
  readdirSync("test/fixtures/data", { recursive: true })
    .filter((name) => ending.test(name))
    .map((name) => readFileSync(join("test/fixtures/data", name)));
const sheet = [
  ["Date", "A"],
  [styled(1, 43861), 100],
  [styled(1, 43890), 110],
];
const cells = [43861, 100, 43890, 110].map((value, i) =>
  record(0x203, words(i >> 1, i % 2, 1 - (i % 2)), double(value)),
);
const grid = "Year,,Jul,Aug,Sep,Oct,Nov,Dec,Jan\n2019/20,Fund,1,2,3,4,5,6,7\n,Index,1,2,3,4,5,6,7\n";

test.each([
  ["Parquet", () => fixtures(/\.parquet$/)],
  ["JSON", () => fixtures(/\.jsonl?$/)],
  ["XLS", () => [...fixtures(/\.xls$/), oldWorkbook(cells), oldWorkbook(cells, { isExcel5: true })]],
  ["workbooks as text", () => fixtures(/(xml|web-table)\.xls$/)],
  ["XLSX", () => [workbook({ S: sheet }), streamedZip(unzipSync(workbook({ S: sheet })))]],
  ["cross tables", () => [grid, "Month,2019,2020\nJan,1,2\nFeb,1,2\nMar,1,2\n"]],
  ["code pages", () => [Buffer.from("\x93\xfa\x95t,\x8b\xe0\n2020-01,100\n2020-02,110\n", "latin1")]],
])("%s", { timeout: 60_000 + 30 * RUNS }, (_, samples) => {
  const paths = samples().map((bytes, i) => {
    writeFileSync(join(scratch, `${i}`), bytes);
    return join(scratch, `${i}`);
  });
  // A process of its own holds the caps, and is ended if it hangs.
  const options = { timeout: 50_000 + 30 * RUNS, encoding: "utf8" };
  const heap = `--max-old-space-size=${LIMITS.heapMegabytes}`;
  const seen = JSON.parse(execFileSync(process.execPath, [heap, script, String(RUNS), ...paths], options));
  expect(seen.throws).toEqual([]);
  expect(seen.slowest).toBeLessThan(LIMITS.millisecondsEach);
  expect(seen.megabytes).toBeLessThan(LIMITS.megabytes);
  expect(Math.min(seen.read, seen.refused)).toBeGreaterThan(0);
});
