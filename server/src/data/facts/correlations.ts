// A table of correlations: whole or as one triangle, with a name before each row.
import { listOf } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { indices, type Vector } from "../../numerics/dense.js";
import { best, countOf, fold, groupBy } from "../grid.js";
import { quoted } from "../model.js";
import { isNumber, readNumber } from "../parse/numbers.js";
import { isWord, type Sheet, spellings } from "./sheet.js";
import { fromSheet, type TableAccess, type TableSource } from "./sheets.js";

export interface Correlations {
  names: string[];
  /** The matrix of these assets. Refuses any that the table lacks. */
  among(assets: string[]): Vector;
}

/** An asset's row and column. */
interface Line {
  name: string;
  row: number;
  column: number;
}

const MOST_TITLE_ROWS = 200;
const MOST_LEADING_COLUMNS = 12;

const isOne = (text: string) => readNumber(text, ".") === 1 || readNumber(text, ",") === 1;

/** The rows whose names also head a column, in any order. */
function byHeaders(sheet: Sheet, nameColumn: number): Line[] {
  const named = indices(sheet.texts.length).filter((row) => sheet.text(row, nameColumn) !== "");
  const names = new Set(named.map((row) => sheet.text(row, nameColumn)));
  const shared = (row: number) => countOf(sheet.texts[row].slice(nameColumn + 1), (text) => names.has(text));
  const header = best(indices(Math.min(sheet.texts.length, MOST_TITLE_ROWS)), shared) ?? 0;
  return named.flatMap((row) => {
    const name = sheet.text(row, nameColumn);
    const column = sheet.texts[header].indexOf(name, nameColumn + 1);
    return row > header && column >= 0 ? [{ name, row, column }] : [];
  });
}

/** Where the columns are numbered, abbreviated or bare, a diagonal of ones shows that they follow the rows. */
function byDiagonal(sheet: Sheet, nameColumn: number): Line[] {
  const named = indices(sheet.texts.length).filter(
    (row) => isWord(sheet.text(row, nameColumn)) && sheet.texts[row].slice(nameColumn + 1).some(isNumber),
  );
  for (const rows of [named, named.slice(1)]) {
    for (let first = nameColumn + 1; first <= nameColumn + MOST_LEADING_COLUMNS; first++) {
      if (rows.every((row, i) => isOne(sheet.text(row, first + i))))
        return rows.map((row, i) => ({ name: sheet.text(row, nameColumn), row, column: first + i }));
    }
  }
  return [];
}

function findLines(sheet: Sheet, known: ReadonlySet<string>): Line[] {
  const folded = new Set([...known].map(fold));
  // The diagonal goes first, since it holds also where the header has slipped by a cell.
  const found = indices(MOST_LEADING_COLUMNS).flatMap((c) => [byDiagonal(sheet, c), byHeaders(sheet, c)]);
  const score = (lines: Line[]) => lines.length + countOf(lines, ({ name }) => folded.has(fold(name)));
  return best(found, score) ?? [];
}

function matrixOf(sheet: Sheet, lines: Line[], at: KeyPath): Vector {
  const m = lines.length;
  const entry = ({ name, row }: Line, { name: other, column }: Line) => {
    const value = sheet.number(row, column, at, `for ${name} and ${other}`);
    if (!(Math.abs(value) > 1 + 1e-9)) return value;
    const message = `${sheet.text(row, column)}, for ${name} and ${other}, is no correlation. They lie from −1 to 1.`;
    return sheet.refuse(at, "invalid-matrix", message, { row, column });
  };
  const diagonal = lines.map((line) => entry(line, line));
  // A triangle may leave out its diagonal, but then no 1 stands beside where that would be.
  const isLeftOut =
    diagonal.every(Number.isNaN) &&
    !lines.some(({ row, column }) => [-1, 1].some((by) => isOne(sheet.text(row, column + by))));
  const odd = isLeftOut ? -1 : diagonal.findIndex((value) => !(Math.abs(value - 1) <= 1e-6));
  if (odd >= 0) {
    const { name, row, column } = lines[odd];
    const message = `the correlation of ${name} with itself is ${quoted(sheet.text(row, column))}, not 1. Check that the row has a cell for each column, and that these are not covariances.`;
    sheet.refuse(at, "invalid-matrix", message, { row, column });
  }
  const matrix = new Float64Array(m * m).fill(1);
  lines.forEach((a, i) =>
    lines.slice(0, i).forEach((b, j) => {
      const [one, other] = [entry(a, b), entry(b, a)];
      const place = a.row > b.row ? { row: a.row, column: b.column } : { row: b.row, column: a.column };
      if (Number.isNaN(one) && Number.isNaN(other))
        sheet.refuse(at, "missing-fact", `there is no correlation of ${a.name} and ${b.name}. Add it.`, place);
      if (Math.abs(one - other) > 1e-6) {
        const message = `for ${a.name} and ${b.name} there are both ${one} and ${other}. Make them equal, or keep one triangle.`;
        sheet.refuse(at, "invalid-matrix", message, place);
      }
      matrix[i * m + j] = matrix[j * m + i] = Number.isNaN(one) ? other : one;
    }),
  );
  return matrix;
}

export function readCorrelations(
  access: TableAccess,
  source: TableSource,
  at: KeyPath,
  known: ReadonlySet<string>,
): Correlations {
  return fromSheet(access, source, at, (sheet) => {
    const lines = sheet.texts.length > 0 ? findLines(sheet, known) : [];
    if (lines.length < 2) {
      const message =
        "there are no correlations here. Start each row with a name, and head the columns with the same names.";
      sheet.refuse(at, "no-table", message);
    }
    const meant = spellings(
      lines.map(({ name }) => name),
      known,
    );
    const pairs = [...meant].map(([written, name]) => `${quoted(written)} as ${name}`);
    if (pairs.length > 0) access.findings.push(sheet.finding(at, "name-respelled", `read ${listOf(pairs)}.`));
    const byName = groupBy(lines, ({ name }) => meant.get(name) ?? name);
    const among = (assets: string[]) => {
      const lacking = assets.filter((asset) => !byName.has(asset));
      if (lacking.length > 0) {
        const message = `there is no row and column for ${listOf(lacking)}. Add them, or leave the asset out under universe.exclude.`;
        sheet.refuse(at, "missing-fact", message);
      }
      const chosen = assets.flatMap((asset) => {
        const [line, twin] = byName.get(asset) ?? [];
        return twin ? sheet.refuse(at, "bad-table", `${asset} has a second row here. Keep one.`, twin) : line;
      });
      return matrixOf(sheet, chosen, at);
    };
    return { names: [...byName.keys()], among };
  });
}
