import type { SourceReport } from "../contract/results.js";
import type { Code } from "../contract/codes.js";
import { type Finding, finding, type Fix, type KeyPath, Refusal, setFix, type Severity } from "../findings/finding.js";
import type { SourceSettings, Strategy } from "../generated/strategy.js";
import type { Frequency } from "./calendar.js";

export type DataSettings = NonNullable<Strategy["data"]>;
export type Role = SourceReport["role"];
export const ROLES: Role[] = ["prices", "returns", "predictors", "marketCaps"];

/** The file that a table comes from, and its name in messages. */
export interface InputFile {
  /** The absolute path. Data from memory has none. */
  file?: string;
  /** What messages call it. */
  label: string;
  /** Its rows are counted, as it has no lines that an editor could show. */
  hasNoLines?: boolean;
}

/** Values in time order, one for each distinct time, and NaN for a gap. */
export interface Series {
  name: string;
  input: InputFile;
  /** Days, with the time of day as a fraction; or positions in the table's `labels`. */
  times: Float64Array;
  /** The line of the file that gave each value. */
  lines: Int32Array;
  values: Float64Array;
  /** What a share cost, where `values` is something else. */
  closes?: Float64Array;
  /** The capitalisation, where a long table of returns or prices also gives it. */
  caps?: Float64Array;
  /** The cells had percent signs, so the values are fractions whatever `units` says. */
  hasPercentSigns?: boolean;
  /** Of the column of values, with its cell in a row of units. */
  header?: string;
  /** The code or the sign that its cells, its header or a column beside it show. */
  currency?: string;
  /** An error in its cells, which stops only a run that uses the series. */
  fault?: FileFinding;
  definedAt?: { line: number; column?: number };
  /** Absent for rows without dates, and where a single row cannot tell. */
  frequency?: Frequency;
  /** Most rows are not one period of that frequency apart. */
  isUneven?: boolean;
}

/** A finding about a file. It has no place in a strategy yet, so it can be cached with the file. */
export interface FileFinding {
  code: Code;
  message: string;
  line?: number;
  /** Within the line. */
  position?: number;
  severity?: Severity;
  /** The `column` that would settle it. */
  column?: string;
  /** The values of `encoding` that might settle it. */
  encodings?: string[];
  /** Listing the source under the other of `prices` and `returns` would settle it. */
  moves?: boolean;
}

/** What a file offers to `sheet`, `section` and `column`. */
export interface Choices {
  sheets: string[];
  hiddenSheets?: string[];
  sections: string[];
  columns: string[];
}

export interface Table {
  input: InputFile;
  shape: string;
  column: string | null;
  rows: number;
  series: Series[];
  /** The rows' labels, where they have no dates. */
  labels?: string[];
  /** That of most of the values. */
  frequency?: Frequency;
  /** The headers of the columns that hold something other than an asset. */
  skipped?: string[];
  notes: string[];
  remarks: FileFinding[];
}

/** One entry under `data`, with a table for each of its files. */
export interface Source {
  role: Role;
  at: KeyPath;
  settings: SourceSettings;
  tables: Table[];
}

/** The reading of one file: what was asked, and what has been learnt so far. */
export interface Reading extends Pick<Source, "role" | "at" | "settings"> {
  input: InputFile;
  /** What a workbook that counts its days from 1904 adds to a day number. */
  dayShift?: number;
  /** Columns to read whatever they seem to hold, since the strategy asks for them, and those that were passed over. */
  wanted?: string[];
  skipped?: string[];
  choices: Choices;
  notes: string[];
  remarks: FileFinding[];
}

export const seriesOf = (source: Source): Series[] => source.tables.flatMap((table) => table.series);

export const isYield = (source: Pick<Source, "role" | "settings">): boolean =>
  (source.role === "prices" || source.role === "returns") && source.settings.units === "annual-percent";

/** Exchange rates are read as prices are, but are no series of the history. */
export const isExchangeRate = ({ at }: Pick<Source, "at">): boolean => at[1] === "exchangeRates";

const hasLines = ({ file, hasNoLines }: InputFile) => file !== undefined && !hasNoLines;
export const placeIn = (input: InputFile, line: number): string => `${hasLines(input) ? "line" : "row"} ${line}`;

/** A finding that names the file and the line, and links to them. */
export function findingIn(input: InputFile, at: KeyPath, remark: FileFinding, fixes: Fix[] = []): Finding {
  const { code, message, line, position, severity } = remark;
  const { file, label } = input;
  return finding(code, at, `${label}${line ? `, ${placeIn(input, line)}` : ""}: ${message}`, {
    ...(file && line && hasLines(input) ? { origin: { file, line, ...(position ? { column: position } : {}) } } : {}),
    ...(fixes.length > 0 ? { fixes } : {}),
    ...(severity ? { severity } : {}),
  });
}

interface RefusalDetails {
  line?: number;
  /** The source's setting that is wrong or wanted, and the values to offer for it. */
  setting?: keyof SourceSettings;
  offers?: readonly string[];
}

export function refuseFile(reading: Reading, code: Code, message: string, details: RefusalDetails = {}): never {
  const { line, setting, offers = [] } = details;
  const at = setting ? [...reading.at, setting] : reading.at;
  const fixes = offers.map((value) => setFix(`Set ${setting}: ${value}`, at, value));
  throw new Refusal(findingIn(reading.input, at, { code, message, line }, fixes));
}

/** A user's text as it appears in a message: quoted, on one line, and short. */
export const quoted = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);

/** Text that is offered as the value of a setting, and so must be whole to be pasted. */
export const pasteable = (text: string): string => (text.length > 300 ? quoted(text) : JSON.stringify(text));

/** Whether its series are assets and indices, which set the calendar. Yields, predictors and caps only follow it. */
export const isTraded = (source: Pick<Source, "role" | "settings">): boolean =>
  (source.role === "prices" || source.role === "returns") && !isYield(source);

/** A copy to keep. A piece cut from a large text would hold all of that text in memory. */
export const detached = (text: string): string => Buffer.from(text, "utf16le").toString("utf16le");
