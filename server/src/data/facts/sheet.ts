// One sheet's cells, as names and as numbers.
import type { Code } from "../../contract/codes.js";
import { type Finding, type Fix, type KeyPath, Refusal } from "../../findings/finding.js";
import { type Cell, fold, type Grid, groupBy, textOf, TO_CALCULATE, UNCALCULATED } from "../grid.js";
import { type FileFinding, findingIn, type InputFile, quoted, type Reading } from "../model.js";
import { type DecimalMark, decimalMarkOf, isGap, isNumber, readNumber } from "../parse/numbers.js";

/** Positions in a sheet, from 0. */
export interface CellPlace {
  row: number;
  column?: number;
}

const ENOUGH_VOTES = 200;

/** A name or a header, on one line. */
const cleaned = (cell: Cell) => textOf(cell).replace(/\s+/g, " ").normalize();

export const isWord = (text: string): boolean => !isGap(text) && !isNumber(text);

export class Sheet {
  readonly input: InputFile;
  readonly texts: string[][];
  readonly remarks: FileFinding[];
  /** All those of its workbook. */
  readonly sheets: string[];
  /** How it was read. */
  readonly notes: string[];
  /** Undefined where no cell settles it. */
  private readonly mark: DecimalMark | undefined;

  constructor(
    readonly grid: Grid,
    private readonly rows: Cell[][],
    { input, remarks, notes, choices }: Reading,
  ) {
    this.sheets = choices.sheets;
    const label = this.sheets.length > 1 ? `${input.label}, sheet ${quoted(grid.sheet ?? "")}` : input.label;
    this.input = { ...input, label };
    this.remarks = remarks;
    this.texts = rows.map((row) => row.map(cleaned));
    const votes = { ".": 0, ",": 0, either: 0 };
    for (let row = 0; row < rows.length && votes["."] + votes[","] < ENOUGH_VOTES; row++) {
      for (const cell of rows[row]) {
        const mark = typeof cell === "string" && decimalMarkOf(cell.trim());
        if (mark) votes[mark]++;
      }
    }
    this.mark = votes[","] > votes["."] ? "," : votes["."] > 0 ? "." : undefined;
    this.notes = this.mark === "," ? [...notes, "decimal commas"] : notes;
  }

  text(row: number, column: number): string {
    return this.texts[row][column] ?? "";
  }

  /** A percent sign, or a workbook's percent format, makes the cell's number a fraction. */
  isPercent(row: number, column: number): boolean {
    return typeof this.rows[row][column] === "object" || this.text(row, column).includes("%");
  }

  /** NaN for a gap. Anything else that is no number is refused. `what` names the cell in that message. */
  number(row: number, column: number, at: KeyPath, what: string): number {
    const cell = this.rows[row][column] ?? "";
    if (typeof cell !== "string") return typeof cell === "number" ? cell : cell.fraction;
    const text = cell.trim();
    if (isGap(text)) return NaN;
    const isOpen = !this.mark && decimalMarkOf(text) === "either";
    if (isOpen && (text.includes(",") || this.grid.separator === ";")) {
      const message = `${quoted(text)}, ${what}, may be ${readNumber(text, ".")} or ${readNumber(text, ",")}. Write it without a mark for thousands, or with one more decimal.`;
      this.refuse(at, "ambiguous-decimal", message, { row, column });
    }
    const value = readNumber(text, this.mark ?? ".");
    if (!Number.isNaN(value)) return value;
    const remedy = isNumber(text)
      ? "Its decimal mark is not that of the other cells."
      : text === UNCALCULATED
        ? TO_CALCULATE
        : "Mend it.";
    return this.refuse(at, "bad-number", `${quoted(text)}, ${what}, is not a number. ${remedy}`, { row, column });
  }

  finding(at: KeyPath, code: Code, message: string, place?: CellPlace, fixes?: Fix[]): Finding {
    const line = place && this.grid.line(place.row);
    const position = place?.column === undefined ? undefined : this.grid.positions?.(place.row)[place.column];
    return findingIn(this.input, at, { code, message, line, position }, fixes);
  }

  refuse(...details: Parameters<Sheet["finding"]>): never {
    throw new Refusal(this.finding(...details));
  }
}

/** The known name that each of a table's names stands for. BRK.B stands for BRK-B where no other could be meant. */
export function spellings(written: string[], known: ReadonlySet<string>): Map<string, string> {
  const own = new Set(written);
  const lacking = groupBy(
    [...known].filter((name) => !own.has(name)),
    fold,
  );
  const unknown = groupBy(lacking.size > 0 ? [...own].filter((name) => !known.has(name)) : [], fold);
  return new Map(
    [...unknown].flatMap(([folded, [name, ...alike]]) => {
      const meant = lacking.get(folded);
      return folded !== "" && alike.length === 0 && meant?.length === 1 ? [[name, meant[0]]] : [];
    }),
  );
}
