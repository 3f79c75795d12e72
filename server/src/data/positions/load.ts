import { basename } from "node:path";
import { attempt, type Finding, finding, type KeyPath, refuse } from "../../findings/finding.js";
import type { Strategy } from "../../generated/strategy.js";
import { checkpoint } from "../../numerics/checkpoint.js";
import { unpack } from "../formats/containers.js";
import { stemOf } from "../formats/file-names.js";
import { groupBy, textsOf } from "../grid.js";
import { checkLimit } from "../limits.js";
import { findingIn, quoted, refuseFile } from "../model.js";
import { isNumber } from "../parse/numbers.js";
import { newReading, readGrid } from "../read-file.js";
import type { Files } from "../types.js";
import { accountNames } from "./accounts.js";
import { columnNamed, type NamedColumns } from "./columns.js";
import type { Positions } from "./model.js";
import { readPositions } from "./read-positions.js";
import { wrappersAmong } from "./repeats.js";

const MOST_ROWS = 50_000;
const AT = ["holdings", "file"];

interface Listed {
  pattern: string;
  at: KeyPath;
  /** Brokers put an account's number in a file's name, so messages do not use that. */
  label: string;
}

/** `unseen` loses each of the named headers that the file has. */
function loadFile(listed: Listed, named: NamedColumns, unseen: Set<string>, files: Files, findings: Finding[]) {
  const { pattern, at, label } = listed;
  const found: Finding[] = [];
  const read = attempt(found, () => {
    const [file, ...more] = files.find(pattern, at);
    const input = { file, label };
    const reading = newReading({ role: "prices", at, settings: { file: pattern } }, input);
    const [content, ...others] = unpack(label, files.open(file, at).read(), reading);
    if (more.length + others.length > 0)
      refuseFile(reading, "bad-positions", "this names several files, which may be of different days. List each one.");
    const grid = readGrid(content, reading);
    checkLimit(grid.length, MOST_ROWS, at, label, "rows");
    const rows = Array.from({ length: grid.length }, (_, index) => {
      checkpoint();
      const cells = textsOf(grid, index).map((text) => text.normalize("NFKC"));
      for (const name of unseen) if (!cells.some(isNumber) && columnNamed(name, cells) >= 0) unseen.delete(name);
      return { cells, line: grid.line(index) };
    });
    const positions = readPositions(rows, grid, named, reading);
    found.push(...reading.remarks.map((remark) => findingIn(input, at, remark)));
    return { ...positions, file, at };
  });
  // The settings of a data source, which some fixes would write, do not exist here.
  const isAboutPath = ({ code }: Finding) => code === "file-not-found";
  findings.push(...found.map((one) => ({ ...one, at: { path: at }, fixes: isAboutPath(one) ? one.fixes : undefined })));
  return read;
}

function joined(read: NonNullable<ReturnType<typeof loadFile>>[], findings: Finding[]): Positions {
  const accounts = read.flatMap(({ rows, file, at }) => {
    const own = [...new Set(rows.map(({ account }) => account))];
    return own.map((account) => ({ account, file, at, isAlone: own.length === 1 }));
  });
  const keys = accounts.map(
    ({ account: { name, number }, file }, k) => [number ? `${name} ${number}` : k, file] as const,
  );
  const isTwice = (alike: number[]) => new Set(alike.map((k) => accounts[k].at)).size > 1;
  for (const part of [0, 1]) {
    const twice = [...groupBy(keys.keys(), (k) => keys[k][part]).values()].find(isTwice);
    const message = "An account of this file is in an earlier one too, and would count twice. List only the newest.";
    if (twice) refuse("bad-positions", accounts[twice[twice.length - 1]].at, message);
  }
  const all = read.flatMap(({ rows }) => rows);
  const wrappers = read.length > 1 ? wrappersAmong(all, ({ account }) => account) : new Set();
  const message = "A row that stands for an account of another file is left out, since its positions are listed there.";
  if (wrappers.size > 0) findings.push(finding("positions-read", AT, message));
  const places = new Map(accounts.map(({ account }, k) => [account, k]));
  return {
    rows: all.filter((row) => !wrappers.has(row)).map((row) => ({ ...row, account: places.get(row.account) ?? 0 })),
    accounts: accountNames(
      // A file's title says less of its only account than the name that the file was given.
      accounts.map(({ account: { name, number, isGuess }, file, isAlone }) => ({
        ...{ name: isAlone && isGuess ? "" : name, number },
        stem: stemOf(basename(file)),
      })),
    ),
    currency: read.find(({ currency }) => currency)?.currency,
    isInDoubt: read.some(({ isInDoubt }) => isInDoubt),
  };
}

/** Reads holdings.file. */
export function loadPositions(
  holdings: Strategy["holdings"],
  files: Files,
  findings: Finding[],
): Positions | undefined {
  const { file, columns = {} } = holdings ?? {};
  if (file === undefined) return undefined;
  const listed = Array.isArray(file)
    ? file.map((pattern, k) => ({ pattern, at: [...AT, k], label: `Positions file ${k + 1}` }))
    : [{ pattern: file, at: AT, label: "The positions file" }];
  const unseen = new Set(Object.values(columns));
  const ofFiles: Finding[] = [];
  const read = listed.flatMap((one) => loadFile(one, columns, unseen, files, ofFiles) ?? []);
  const wereOpened = ofFiles.every(({ code, severity }) => severity !== "error" || code === "bad-positions");
  for (const [key, name] of Object.entries(columns).filter(([, name]) => wereOpened && unseen.has(name))) {
    const message = `No file of positions has a column headed ${quoted(name)}. Write the header as the file does.`;
    findings.push(finding("bad-positions", ["holdings", "columns", key], message));
  }
  findings.push(...ofFiles);
  return read.length < listed.length || unseen.size > 0 ? undefined : attempt(findings, () => joined(read, findings));
}
