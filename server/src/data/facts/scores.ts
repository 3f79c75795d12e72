// Dated scores by asset. They are laid out as series are, so the reader of series finds them.
import { type KeyPath, Refusal } from "../../findings/finding.js";
import { type Frequency, periodEnd } from "../calendar.js";
import { findingIn, refuseFile } from "../model.js";
import { readFile } from "../read-file.js";
import { readOnce, type TableAccess, type TableSource } from "./sheets.js";

export interface Scores {
  /** What messages call the file. */
  label: string;
  /** Absent where the rows have no dates. */
  frequency?: Frequency;
  /** The rows' labels, where they have no dates. */
  labels?: string[];
  /**
   * Those of the wanted assets that the file has. `ends` ascend, and may repeat: each is the last day of a row's
   * period, from which its score is known, or else the row's position in `labels`. A gap is NaN.
   */
  byAsset: Map<string, { ends: Float64Array; values: Float64Array }>;
}

export function readScores(
  { files, findings }: TableAccess,
  { file, sheet, column }: TableSource & { column?: string },
  at: KeyPath,
  assets: string[],
): Scores {
  const table = readOnce(files, { file, sheet, column }, at, assets, (bytes, reading) => {
    const { tables, errors } = readFile(bytes, reading.input, reading, assets);
    if (errors.length > 0) throw new Refusal(...errors);
    if (tables.length > 1) refuseFile(reading, "bad-table", "it holds several files. Unpack it, and name one.");
    return { value: tables[0], bytes: tables[0].series.reduce((sum, { values }) => sum + 20 * values.length, 0) };
  });
  const { input, labels } = table;
  findings.push(...table.remarks.map((remark) => findingIn(input, at, remark)));
  const frequency = labels ? undefined : (table.frequency ?? "daily");
  const wanted = new Set(assets);
  const byAsset: Scores["byAsset"] = new Map();
  const endsByTimes = new Map<Float64Array, Float64Array>();
  for (const { name, times, values, fault, definedAt } of table.series) {
    if (!wanted.has(name)) continue;
    if (fault) throw new Refusal(findingIn(input, at, fault));
    if (byAsset.has(name)) {
      const message = `${name} has two columns. Keep one.`;
      throw new Refusal(findingIn(input, at, { code: "bad-table", message, line: definedAt?.line }));
    }
    const ends = endsByTimes.get(times) ?? (frequency ? times.map((time) => periodEnd(time, frequency)) : times);
    endsByTimes.set(times, ends);
    byAsset.set(name, { ends, values });
  }
  if (byAsset.size === 0) {
    const message = `it has no scores for any asset, such as ${assets[0]}. Give it a column for each, or a column of their names.`;
    throw new Refusal(findingIn(input, at, { code: "missing-fact", message }));
  }
  return { label: input.label, frequency, labels, byAsset };
}
