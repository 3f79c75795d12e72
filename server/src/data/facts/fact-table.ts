// A table with a row for each asset: a header, perhaps under some titles, and a column of names.
import type { Code } from "../../contract/codes.js";
import { count, listOf, nearest } from "../../contract/wording.js";
import { type FilePlace, type Finding, type Fix, type KeyPath, Refusal, setFix } from "../../findings/finding.js";
import { indices } from "../../numerics/dense.js";
import { best, countOf, fold, groupBy, median } from "../grid.js";
import { pasteable, placeIn, quoted } from "../model.js";
import { unitsStatedIn } from "../parse/header-units.js";
import { isGap, isNumber } from "../parse/numbers.js";
import { DIVISORS } from "../units.js";
import { isWord, type Sheet, spellings } from "./sheet.js";
import { fromSheet, type TableAccess, type TableSource } from "./sheets.js";

export interface NumberColumn {
  header: string;
  /** Percent signs, or the header, gave the units, so the values are fractions. */
  isFraction: boolean;
  /** NaN where the asset has no row, or a gap. */
  of(name: string): number;
}

const MOST_TITLE_ROWS = 200;
const TOTAL = /^(grand |sub-?)?(totals?|sum|summe|gesamt|totale|totaal)\b/i;

/** The positions of the headers that `wanted` names: as written, or else whatever their case, signs and units. */
export function columnsCalled(headers: string[], wanted: string): number[] {
  const loose = (text: string) => fold(text.replace(/[([]?\s*(\bin )?(%|\bbps?\b)\s*[)\]]?$/i, "")) || text;
  const exact = indices(headers.length).filter((column) => headers[column] === wanted.normalize());
  return exact.length > 0 ? exact : indices(headers.length).filter((c) => loose(headers[c]) === loose(wanted));
}

/** The header has the most words beside its first cell. Of such rows it opens the last run before the assets. */
function findHeader({ texts }: Sheet, known: ReadonlySet<string>, wanted?: string): number | undefined {
  const top = texts.slice(0, MOST_TITLE_ROWS);
  const hasWanted = top.map((row) => wanted !== undefined && columnsCalled(row, wanted).some((column) => column > 0));
  const isChosen = (row: number) => hasWanted[row] || !hasWanted.includes(true);
  const words = top.map((cells, row) => (isChosen(row) ? countOf(cells.slice(1), isWord) + Number(hasWanted[row]) : 0));
  const most = Math.max(0, ...words);
  if (most === 0) return undefined;
  const first = words.indexOf(most);
  const firstAsset = top.findIndex((cells, row) => row > first && cells.some((cell) => known.has(cell)));
  return words.findLastIndex((n, row) => n === most && words[row - 1] !== most && (row === first || row < firstAsset));
}

/** The column with the most known names. Without any, the first whose words tell the most rows apart. */
function findNames(sheet: Sheet, body: number[], width: number, known: ReadonlySet<string>): number {
  const folded = new Set([...known].map(fold));
  const distinct = indices(width).map((column) => [...new Set(body.map((row) => sheet.text(row, column)))]);
  const matches = distinct.map(
    (texts) => countOf(texts, (text) => known.has(text)) + countOf(texts, (text) => text && folded.has(fold(text))),
  );
  const scores = matches.some(Boolean) ? matches : distinct.map((texts) => countOf(texts, isWord));
  return best(indices(width), (column) => scores[column]) ?? 0;
}

export class FactTable {
  /** Those of the columns of facts, which leaves out the names'. */
  readonly headers: string[];
  /** The assets whose names the table spells in another way, with its spelling. */
  readonly respelled = new Map<string, string>();
  private readonly header: string[];
  private readonly headerRow: number;
  private readonly nameColumn: number;
  private readonly rows: Map<string, number[]>;
  private readonly usualWidth: number;

  /** `known` are the names to look for, if there are any yet. Faults are reported at `at`. */
  constructor(
    readonly sheet: Sheet,
    private readonly at: KeyPath,
    known: ReadonlySet<string>,
    wanted?: string,
  ) {
    const noTable = "there is no table here. It needs a row of headers, and below that a row for each asset.";
    this.headerRow = findHeader(sheet, known, wanted) ?? sheet.refuse(at, "no-table", noTable);
    this.header = sheet.texts[this.headerRow];
    // A row of one cell is a heading or a footnote.
    const body = indices(sheet.texts.length).filter(
      (row) => row > this.headerRow && countOf(sheet.texts[row], Boolean) > 1,
    );
    if (body.length === 0) sheet.refuse(at, "no-table", noTable);
    this.nameColumn = findNames(sheet, body, this.header.length, known);
    this.headers = [...new Set(this.header.filter((header, column) => header !== "" && column !== this.nameColumn))];
    this.usualWidth = median(body.map((row) => sheet.texts[row].length));

    const nameIn = (row: number) => sheet.text(row, this.nameColumn);
    const meant = spellings(body.map(nameIn), known);
    for (const [written, name] of meant) this.respelled.set(name, written);
    const isAsset = (name: string) =>
      known.has(name) || !(name === "" || name === this.header[this.nameColumn] || TOTAL.test(name));
    this.rows = groupBy(
      body.filter((row) => isAsset(nameIn(row))),
      (row) => meant.get(nameIn(row)) ?? nameIn(row),
    );
    if (wanted !== undefined) this.columnOf(wanted);
  }

  get label(): string {
    return this.sheet.input.label;
  }

  /** In the order of the rows. */
  get names(): string[] {
    return [...this.rows.keys()];
  }

  has(name: string): boolean {
    return this.rows.has(name);
  }

  /** Whether the asset has something other than a gap in this column. */
  isFilled(name: string, header: string): boolean {
    const column = this.columnOf(header);
    return this.rows.get(name)?.some((row) => !isGap(this.sheet.text(row, column))) ?? false;
  }

  /** Where an asset's row is, or else the header; with `header`, the cell in that column. */
  placeOf(name?: string, header?: string): FilePlace | undefined {
    const row = name === undefined ? this.headerRow : this.rows.get(name)?.[0];
    const column = header === undefined ? this.nameColumn : this.header.indexOf(header);
    return row === undefined ? undefined : this.sheet.finding(this.at, "bad-table", "", { row, column }).origin;
  }

  /** Most of the column's filled cells are numbers. */
  holdsNumbers(header: string): boolean {
    const column = this.header.indexOf(header);
    const filled = [...this.rows.values()].map(([row]) => this.sheet.text(row, column)).filter((text) => !isGap(text));
    return 2 * countOf(filled, isNumber) > filled.length;
  }

  /** Undefined where the asset has no row, or an empty cell. NA stays a word, since it may be North America. */
  text(name: string, header: string): string | undefined {
    const row = this.rowOf(name);
    const text = row === undefined ? "" : this.sheet.text(row, this.columnOf(header));
    return isGap(text) && !/^[a-z]+$/i.test(text) ? undefined : text;
  }

  numbers(wanted: string): NumberColumn {
    const { sheet, at } = this;
    const column = this.columnOf(wanted);
    const header = this.header[column];
    const filled = [...this.rows.values()].flat().filter((row) => isNumber(sheet.text(row, column)));
    const hasSigns = filled.some((row) => sheet.isPercent(row, column));
    const { scale } = unitsStatedIn(header);
    const of = (name: string) => {
      const row = this.rowOf(name);
      if (row === undefined) return NaN;
      const value = sheet.number(row, column, at, `for ${name} under ${quoted(header)}`);
      if (!hasSigns) return scale ? value / DIVISORS[scale] : value;
      if (!value || sheet.isPercent(row, column)) return value;
      const message = `${quoted(sheet.text(row, column))} has no percent sign, though other cells under ${quoted(header)} have. Write them alike.`;
      return sheet.refuse(at, "bad-number", message, { row, column });
    };
    return { header, isFraction: hasSigns || scale !== undefined, of };
  }

  /** A finding that links to an asset's row, or to its cell under `header`. */
  finding(code: Code, message: string, name?: string, header?: string, fixes?: Fix[]): Finding {
    const row = name === undefined ? undefined : this.rows.get(name)?.[0];
    const column = header === undefined ? undefined : this.header.indexOf(header);
    return this.sheet.finding(this.at, code, message, row === undefined ? undefined : { row, column }, fixes);
  }

  /** The error for assets that have no row, or nothing under `header`. */
  lacking(assets: string[], header: string, remedy: string): Finding {
    const rowless = assets.filter((asset) => !this.has(asset));
    const near = rowless.length > 0 ? nearest(rowless[0], this.names) : undefined;
    const message =
      rowless.length > 0
        ? `there is no row for ${listOf(rowless)}, whose ${quoted(header)} is needed.${near ? ` The nearest name is ${quoted(near)}.` : ""} ${remedy}`
        : `there is nothing under ${quoted(header)} for ${listOf(assets)}. ${remedy}`;
    return this.finding("missing-fact", message, rowless[0] ?? assets[0], header);
  }

  private columnOf(wanted: string): number {
    const { sheet, at, headers, headerRow: row } = this;
    const [column, twin] = columnsCalled(this.header, wanted).filter((one) => one !== this.nameColumn);
    if (twin !== undefined) {
      const message = `two columns are headed ${quoted(wanted)}. Rename one.`;
      sheet.refuse(at, "bad-table", message, { row, column: twin });
    }
    if (column !== undefined) return column;
    const near = nearest(wanted, headers);
    const fixes = (near ? [near] : headers.slice(0, 6)).map((to) => setFix(`Set column: ${to}`, [...at, "column"], to));
    const message = `there is no column ${quoted(wanted)}. It has ${listOf(headers.map(pasteable))}.`;
    return sheet.refuse([...at, "column"], "unknown-column", message, { row }, fixes);
  }

  /** A row is checked when it is used, so that faults in the rows of other assets stop nothing. */
  private rowOf(name: string): number | undefined {
    const { sheet, at, header } = this;
    const [row, twin] = this.rows.get(name) ?? [];
    if (twin !== undefined) {
      const message = `${name} has a second row here, after ${placeIn(sheet.input, sheet.grid.line(row))}. Keep one.`;
      sheet.refuse(at, "bad-table", message, { row: twin, column: this.nameColumn });
    }
    if (row === undefined || sheet.grid.separator === undefined) return row;
    // In text, a row with a cell too many or too few has its values under the wrong headers.
    const cells = sheet.texts[row];
    const isPadded = cells.length === this.usualWidth && !cells.slice(header.length).some(Boolean);
    if (cells.length === header.length || (isPadded && cells.length > header.findLastIndex(Boolean))) return row;
    const message = `the row of ${name} has ${count(cells.length, "cell")}, and the header ${header.length}. Give it one for each column, and put any with a separator in it in quotes.`;
    throw new Refusal(sheet.finding(at, "ragged-row", message, { row }));
  }
}

/** Reads a table by asset. With `column`, from the first sheet that has it. */
export function readFacts(
  access: TableAccess,
  source: TableSource,
  at: KeyPath,
  known: ReadonlySet<string>,
  column?: string,
): FactTable {
  const table = fromSheet(access, source, at, (sheet) => {
    const found = new FactTable(sheet, at, known, column);
    if (known.size > 0 && !found.names.some((name) => known.has(name))) {
      const message = `no row names an asset of the strategy, such as ${listOf([...known].slice(0, 3))}. It has ${listOf(found.names.map(quoted), 3)}. Spell the names alike.`;
      sheet.refuse(at, "no-table", message);
    }
    return found;
  });
  const pairs = [...table.respelled].map(([name, written]) => `${quoted(written)} as ${name}`);
  if (pairs.length > 0) access.findings.push(table.finding("name-respelled", `read ${listOf(pairs)}.`));
  return table;
}
