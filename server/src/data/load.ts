import { LRUCache } from "lru-cache";
import { listOf } from "../contract/wording.js";
import { attempt, type Finding, finding, hasError } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { catalogOf } from "./catalog.js";
import { dataFilesAmong, fileNameOf } from "./formats/file-names.js";
import { assemble, type Joined } from "./join/assemble.js";
import { checkLimit, DATA_LIMITS, MEGABYTE } from "./limits.js";
import type { Choices, Source, Table } from "./model.js";
import { type FileResult, readFile } from "./read-file.js";
import { findingsOf, listSources, moveFix, nameTables } from "./sources.js";
import type { DataUse, Files, LoadedData } from "./types.js";
import { periodsInUse, summarize, USES_ALL, withoutFaulty } from "./usage.js";

const MOST_ERRORS = 10;
/** Allows for names, messages and the objects around the arrays. */
const BYTES_PER_ENTRY = 20_000;
const BYTES_PER_SERIES = 1000;

interface ReadSource {
  source: Source;
  choices?: Choices;
  notes: string[];
  versions: string[];
}

type Cache<T> = LRUCache<string, { version: string; value: T }>;

/** An entry of another version is dropped, so that its memory is free before its successor is made. */
function recall<T>(cache: Cache<T>, key: string, version: string): T | undefined {
  const entry = cache.get(key);
  if (entry?.version === version) return entry.value;
  cache.delete(key);
  return undefined;
}

/** The newest entry stays whatever its size. */
function remember<T>(cache: Cache<T>, key: string, version: string, value: T, bytes: number): void {
  cache.set(key, { version, value }, { size: Math.min(bytes, cache.maxSize) });
}

function bytesIn(arrays: (ArrayBufferView | undefined)[], series: number): number {
  const buffers = new Set(arrays.map((array) => array?.buffer));
  return [...buffers].reduce(
    (sum, buffer) => sum + (buffer?.byteLength ?? 0),
    BYTES_PER_ENTRY + series * BYTES_PER_SERIES,
  );
}

function sizeOfTables(tables: Table[]): number {
  const all = tables.flatMap(({ series }) => series);
  return bytesIn(
    all.flatMap(({ times, lines, values, closes, caps }) => [times, lines, values, closes, caps]),
    all.length,
  );
}

function sizeOfJoined({ history, seriesFindings }: Joined): number {
  const maps = history ? [history.returns, history.prices, history.predictors, history.marketCaps] : [];
  const arrays = maps.flatMap((map) => [...map.values()]);
  return bytesIn(arrays, arrays.length + seriesFindings.length) + 50 * (history?.periods.length ?? 0);
}

/** Each file's path from the folder that holds them all, which for one file is its name. */
function labelsOf(paths: string[]): string[] {
  const parts = paths.map((path) => path.split(/[\\/]/));
  let shared = 0;
  while (parts.every((one) => shared < one.length - 1 && one[shared] === parts[0][shared])) shared++;
  return parts.map((one) => one.slice(shared).join("/"));
}

/** Reads the data of strategies. It remembers recent files and histories, so that a save reads only what changed. */
export class DataLoader {
  private readonly parsed: Cache<FileResult>;
  private readonly joined: Cache<Joined>;

  constructor(cacheBytes = 384 * MEGABYTE) {
    this.parsed = new LRUCache({ maxSize: cacheBytes / 2 });
    this.joined = new LRUCache({ maxSize: cacheBytes / 2 });
  }

  /**
   * Applies `frequency`, `from` and `to`, but not `window` or `missing`. While nothing changes, `history` is the same
   * object, so it must not be written to. Rows before the first window raise no warning if the study `usesWindowOnly`,
   * or if `use` says when the backtest starts.
   */
  load(data: Strategy["data"], files: Files, use = USES_ALL, usesWindowOnly = false): LoadedData {
    const settings = data ?? {};
    const findings: Finding[] = [];
    const budget = { values: 0, series: 0 };
    const read = listSources(settings).map((source) => this.readSource(source, files, use, findings, budget));
    findings.push(...read.flatMap(({ source }) => findingsOf(source, settings)));
    const sources = read.map(({ source }) => withoutFaulty(source, use, findings));
    const catalog = catalogOf(read);
    if (hasError(findings)) return { findings, catalog };

    const key = JSON.stringify([
      { ...settings, window: undefined, missing: undefined },
      read.map(({ source }) => source.tables[0].input.file),
    ]);
    const version = JSON.stringify(read.map(({ versions }) => versions));
    let joined = recall(this.joined, key, version);
    if (!joined) {
      joined = assemble(sources, settings, (source) => moveFix(settings, source));
      remember(this.joined, key, version, joined, sizeOfJoined(joined) + 2 * (key.length + version.length));
    }
    const { history } = joined;
    const hasStart = usesWindowOnly || use.testsFrom !== undefined;
    const reach = hasStart && history ? periodsInUse(history, settings, use) : Infinity;
    findings.push(...joined.findings, ...summarize(joined.seriesFindings, use, reach));
    return { findings, catalog, ...(history && !hasError(findings) ? { history } : {}) };
  }

  private readSource(
    source: Source,
    files: Files,
    use: DataUse,
    findings: Finding[],
    budget: { values: number; series: number },
  ): ReadSource {
    const { role, at, settings } = source;
    const result: ReadSource = { source, notes: [], versions: [] };
    const errors: Finding[] = [];
    const tables: Table[] = [];
    if (budget.values > DATA_LIMITS.cells || budget.series > DATA_LIMITS.series) return result;
    attempt(errors, () => {
      const found = files.find(settings.file, at);
      const { kept, notice } = dataFilesAmong(found, fileNameOf);
      const paths = kept.length > 0 ? kept : found;
      if (notice) findings.push(finding("data-left-out", at, `${settings.file}: ${notice}`, { severity: "info" }));
      const used = new Set(paths);
      if (paths.length < found.length)
        result.notes.push(`left out ${listOf(labelsOf(found.filter((path) => !used.has(path))), 3)}`);
      const labels = labelsOf(paths);
      for (const [i, file] of paths.entries()) {
        if (errors.length >= MOST_ERRORS) break;
        const read = attempt(errors, () => {
          const opened = files.open(file, at);
          result.versions.push(file, opened.version);
          const readWith = (wanted?: string[]) => {
            const ofFile = { ...settings, file: undefined, name: undefined, timing: undefined, currency: undefined };
            const key = JSON.stringify([file, labels[i], role, ofFile, wanted]);
            const known = recall(this.parsed, key, opened.version);
            if (known) return known;
            const fresh = readFile(opened.read(), { file, label: labels[i] }, source, wanted);
            // Errors are tied to this source's place in this strategy, so they are not kept.
            if (fresh.errors.length === 0)
              remember(this.parsed, key, opened.version, fresh, sizeOfTables(fresh.tables));
            return fresh;
          };
          const plain = readWith();
          const wanted = plain.tables.flatMap(({ skipped = [] }) => skipped.filter((name) => use.isAskedFor?.(name)));
          result.versions.push(...wanted);
          return wanted.length > 0 ? readWith(wanted) : plain;
        });
        if (!read) continue;
        result.choices ??= read.choices;
        errors.push(...read.errors);
        tables.push(...read.tables);
        for (const { series } of read.tables) {
          checkLimit((budget.series += series.length), DATA_LIMITS.series, at, "The data", "series");
          budget.values += series.reduce((sum, { values }) => sum + values.length, 0);
          checkLimit(budget.values, DATA_LIMITS.cells, at, "The data", "values");
        }
      }
    });
    result.source = { ...source, tables: nameTables(tables, settings) };
    findings.push(...errors);
    return result;
  }
}
