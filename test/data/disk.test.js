import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { DATA_LIMITS } from "../../server/src/data/limits.ts";
import { DataLoader } from "../../server/src/data/load.ts";
import { seriesInUse } from "../../server/src/strategy/universe.ts";
import { diskFiles } from "../../server/src/jobs/disk-files.ts";
import { errorIn, lines, memoryFiles, seriesIn } from "./support.js";

const ending = (last) => lines("Date,Close", "2020-01,100", `2020-02,${last}`);
const isWindows = process.platform === "win32";

let folder;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), "frontier lens (data) [1] "))));
afterEach(() => rmSync(folder, { recursive: true }));

function write(name, text = ending(110)) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}
const read = (prices, loader = new DataLoader()) => loader.load({ prices }, diskFiles(folder));
const namesIn = (pattern) => Object.keys(seriesIn(read(pattern)));

describe("paths and globs", () => {
  test("globs", () => {
    for (const name of [
      "p/A.csv",
      "p/B.CSV",
      "p/.hidden.csv",
      "p/old/C.csv",
      "q [x] (1)/D.csv",
      "E (1).csv",
      "F[1].csv",
    ])
      write(name);
    expect(namesIn("p/*.csv")).toEqual(["A", "B"]);
    expect(namesIn("p\\*.csv")).toEqual(["A", "B"]);
    expect(namesIn("./p/../p/**/*.csv")).toEqual(["A", "B", "C"]);
    expect(namesIn("p/{A,Z}.csv")).toEqual(["A"]);
    expect(namesIn("p/[!A].csv")).toEqual(["B"]);
    expect(namesIn("q [x] (1)/*.csv")).toEqual(["D"]);
    expect(namesIn("* (1).csv")).toEqual(["E (1)"]);
    expect(namesIn("F[1].csv")).toEqual(["F[1]"]);
    expect(namesIn(join(folder, "p", "?.csv"))).toEqual(["A", "B"]);
  });

  test("inputs lists what was asked for, found or not", () => {
    const found = write("p/A.csv");
    const files = diskFiles(folder);
    new DataLoader().load({ prices: ["p/*.csv", "gone.csv", "none/*.csv"] }, files);
    expect(files.inputs).toEqual([
      join(folder, "p/*.csv"),
      found,
      join(folder, "gone.csv"),
      join(folder, "none/*.csv"),
    ]);
  });

  test.each([
    ["p/price.csv", "file-not-found", "p/prices.csv"],
    ["p/prices", "file-not-found", "p/prices.csv"],
    ["p", "not-a-file", "p/*.csv"],
    ["q/*.csv", "file-not-found", undefined],
    ["p/prices.csv/x", "file-not-found", undefined],
    ["a\0b.csv", "file-not-found", undefined],
    ["https://example.invalid/p.csv", "file-not-found", undefined],
    ["*a*a*a*a*a*a*a*b", "limit-exceeded", undefined],
    ["{1..99999999}*.csv", "file-not-found", undefined],
  ])("%j", (path, code, offered) => {
    write("p/prices.csv");
    const error = errorIn(read(path));
    expect(error).toMatchObject({ code, at: { path: ["data", "prices"] } });
    expect(error.fixes?.[0].edits[0].value).toBe(offered);
  });

  test.skipIf(isWindows)("a pipe or a device is refused, not waited for (not on Windows)", () => {
    execFileSync("mkfifo", [join(folder, "pipe.csv")]);
    for (const path of ["pipe.csv", "*.csv", "/dev/null"]) expect(errorIn(read(path)).code).toBe("not-a-file");
  });

  test.skipIf(isWindows)("links: to a file, to nothing, and in a circle (not on Windows)", () => {
    symlinkSync(write("real/A.csv"), join(folder, "real/B.csv"));
    symlinkSync(folder, join(folder, "real/loop"));
    expect(namesIn("**/*.csv")).toEqual(["A", "B"]);
    symlinkSync("nowhere", join(folder, "broken.csv"));
    expect(errorIn(read("broken.csv")).code).toBe("file-not-found");
  });

  test("a file past the limit is refused unread", () => {
    truncateSync(write("big.csv"), DATA_LIMITS.fileBytes + 1);
    expect(errorIn(read("big.csv")).code).toBe("limit-exceeded");
  });
});

describe("files that change", () => {
  test.each([
    ["grows", (path) => appendFileSync(path, "2020-03,1"), "file-incomplete"],
    ["is deleted", (path) => rmSync(path), "file-not-found"],
  ])("one that %s during a load", (_, change, code) => {
    const path = write("A.csv");
    const files = diskFiles(folder);
    const open = (...args) => {
      const opened = files.open(...args);
      change(path);
      return opened;
    };
    expect(errorIn(new DataLoader().load({ prices: "A.csv" }, { ...files, open })).code).toBe(code);
  });

  test("a replacement of the same size and date is noticed", async () => {
    const loader = new DataLoader();
    const path = write("A.csv");
    utimesSync(path, 1000, 1000);
    expect(seriesIn(read("A.csv", loader)).A).toEqual([0.1]);
    const before = statSync(path).ctimeMs;
    await expect
      .poll(() => (utimesSync(write("A.csv", ending(120)), 1000, 1000), statSync(path).ctimeMs))
      .not.toBe(before);
    expect(seriesIn(read("A.csv", loader)).A).toEqual([0.2]);
  });
});

describe("the cache", () => {
  test("nothing is read again, and the history is the same object, until something that matters changes", () => {
    const contents = { "A.csv": ending(110), "B.csv": ending(120) };
    const [loader, files] = [new DataLoader(), memoryFiles(contents)];
    const { history } = loader.load({ prices: "*.csv" }, files);
    expect(loader.load({ prices: "*.csv", window: 5, missing: "error" }, files).history).toBe(history);
    expect(loader.load({ prices: "*.csv", from: "2020" }, files).history).not.toBe(history);
    expect(loader.load({ prices: "*.csv" }, files).history).toBe(history);
    contents["B.csv"] = ending(130);
    contents["C.csv"] = ending(140);
    expect(seriesIn(loader.load({ prices: "*.csv" }, files))).toEqual({ A: [0.1], B: [0.3], C: [0.4] });
    expect(files.reads).toEqual(["/A.csv", "/B.csv", "/B.csv", "/C.csv"]);
  });

  test("past its size, it forgets what was used longest ago", () => {
    const names = Array.from({ length: 20 }, (_, i) => `${i}.csv`);
    const files = memoryFiles(Object.fromEntries(names.map((name) => [name, ending(110)])));
    const loader = new DataLoader(200_000);
    for (const prices of [...names, "19.csv", "0.csv"]) loader.load({ prices }, files);
    expect(files.reads.slice(names.length)).toEqual(["/0.csv"]);
  });

  test("findings from the cache point at the source that asks", () => {
    const [loader, files] = [
      new DataLoader(),
      memoryFiles({ "A.csv": lines("Date,A,E", "2020-01,1,", "2020-02,1.1,") }),
    ];
    loader.load({ prices: "A.csv" }, files);
    expect(loader.load({ prices: ["A.csv"] }, files).findings).toMatchObject([{ at: { path: ["data", "prices", 0] } }]);
  });

  test("a series that is not used raises no warning", () => {
    const [loader, files] = [new DataLoader(), memoryFiles({ "A.csv": ending(10) })];
    expect(loader.load({ prices: "A.csv" }, files).findings).toHaveLength(1);
    expect(loader.load({ prices: "A.csv" }, files, seriesInUse({ universe: { exclude: ["A"] } })).findings).toEqual([]);
  });
});
