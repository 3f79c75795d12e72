// Windows as far as it can be had elsewhere: its rules for paths and URIs, and the errors of its file locks.
import { readdirSync, readFileSync, renameSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { expandGlob } from "../../server/src/jobs/globs.ts";
import { writeAtomically } from "../../server/src/jobs/write-file.ts";
import { homeOf } from "../../server/src/lsp/locations.ts";
import { simulatedReturns } from "../lsp/client.js";
import { scratchFolder } from "../support/command.js";

vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});
afterEach(() => vi.resetAllMocks());

const { folder, write, run } = scratchFolder();

test.each([
  ["C:\\data\\*.csv", "C:\\data"],
  ["C:/*.csv", "C:\\"],
  ["data/*.csv", "D:\\work\\data"],
  ["//server/share/*.csv", "\\\\server\\share\\"],
  ["\\\\server\\share\\data\\*.csv", "\\\\server\\share\\data"],
  ["\\\\?\\C:\\data\\*.csv", "\\\\?\\C:\\data"],
])("the glob %s starts from %s", async (written, base) => {
  vi.resetModules();
  vi.doMock("node:path", async (original) => (await original()).win32);
  const { parseGlob } = await import("../../server/src/jobs/globs.ts");
  vi.doUnmock("node:path");
  expect(parseGlob(written, "D:\\work")).toEqual({ base, pattern: "*.csv" });
});

test.each([
  ["file:///C:/My%20work/a.strategy.yaml", "c:/My work"],
  ["file:///c%3A/My%20work/a.strategy.yaml", "c:/My work"],
  ["file://server/share/a.strategy.yaml", "//server/share"],
])("the paths of %s start from %s", (uri, start) => {
  expect(homeOf(uri, folder).folder.replaceAll("\\", "/").replace(/\/$/, "")).toBe(start);
});

test("a glob finds a name whose accents macOS has stored apart", () => {
  write("Nestlé.csv".normalize("NFD"), "");
  expect(expandGlob({ base: folder, pattern: "Nestlé*".normalize("NFC") })).toHaveLength(1);
});

const locked = () => {
  throw Object.assign(new Error("locked"), { code: "EPERM" });
};

test("an export waits for a short lock, such as a virus scanner's", () => {
  write("short.csv", "old");
  renameSync.mockImplementationOnce(locked).mockImplementationOnce(locked);
  writeAtomically(`${folder}/short.csv`, "new", []);
  expect(readFileSync(`${folder}/short.csv`, "utf8")).toBe("new");
});

test("a file that Excel holds open is left as it is, and the error says what to do", () => {
  write("open.csv", "old");
  renameSync.mockImplementation(locked);
  expect(() => writeAtomically(`${folder}/open.csv`, "new", [])).toThrow(/open in another program.*Close it/);
  expect(readFileSync(`${folder}/open.csv`, "utf8")).toBe("old");
  expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

test("CRLF, a byte order mark and backslashes change no figure and no position", () => {
  const outputWith = (save, path) => {
    write("returns.csv", save(simulatedReturns(3, 20)));
    write("a.strategy.yaml", save(`data:\n  returns: ${path}\nbootstrap:\n  samples: 20\n`));
    const result = JSON.parse(run("optimize", "a.strategy.yaml", "--json").stdout);
    // The hash is that of the bytes, which do differ.
    delete result.provenance.inputs[0].sha256;
    return result;
  };
  const plain = outputWith((text) => text, "./returns.csv");
  expect(plain.assets).toHaveLength(3);
  expect(outputWith((text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`, ".\\returns.csv")).toEqual(plain);
});
