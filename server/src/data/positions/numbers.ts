// The numbers in a table of positions. One file may have decimal commas in one column and points in the next.
import { countOf, type Grid } from "../grid.js";
import { type Reading, refuseFile } from "../model.js";
import { type DecimalMark, decimalMarkOf, isGap, readNumber } from "../parse/numbers.js";
import { once, remembered } from "../../numerics/once.js";
import { cellOf, type Entry } from "./entries.js";

type Kind = "quantity" | "price" | "value" | "cost" | "unitCost" | "gain" | "accrued" | "multiplier" | "exchangeRate";
export type NumberReader = (entry: Entry, kind: Kind) => number | undefined;

/** London's prices are written as 450p. */
export const IN_PENCE = /(?<=\d)p$/;

function provenMark(cells: string[]): DecimalMark | undefined {
  const marks = cells.map(decimalMarkOf);
  const [points, commas] = [".", ","].map((mark) => countOf(marks, (one) => one === mark));
  return points + commas === 0 ? undefined : commas > points ? "," : ".";
}

/** Only a quantity and a value must be numbers. A price or a cost that is none is taken as not given. */
export function numberReader(entries: Entry[], grid: Grid, reading: Reading): NumberReader {
  const cellsOf = (kind: Kind) => entries.map((entry) => cellOf(entry, entry.columns[kind]));
  const ofFile = once(
    () =>
      provenMark((["quantity", "price", "value"] as const).flatMap(cellsOf)) ??
      provenMark(entries.flatMap((entry) => entry.cells)),
  );
  const marks = new Map<Kind, { mark?: DecimalMark }>();
  return (entry, kind) => {
    const { line, columns } = entry;
    const text = cellOf(entry, columns[kind]).replace(IN_PENCE, "");
    if (text === "" || isGap(text)) return undefined;
    const { mark } = remembered(marks, kind, () => ({ mark: provenMark(cellsOf(kind)) ?? ofFile() }));
    const isNeeded = kind === "quantity" || kind === "value";
    const isOpen = !mark && decimalMarkOf(text) === "either" && (!text.includes(".") || grid.separator === ";");
    if (isOpen && !text.includes("$")) {
      if (!isNeeded && kind !== "price") return undefined;
      const message = `the ${kind} may have a decimal mark or a thousands separator, and no other cell settles it. Write it without the separator, or with two decimals.`;
      refuseFile(reading, "ambiguous-decimal", message, { line });
    }
    // A workbook's numbers come as text with a point, whatever its texts have.
    const value = readNumber(text, grid.sheet !== undefined && /^-?\d+\.\d+$/.test(text) ? "." : (mark ?? "."));
    if (!Number.isNaN(value) && !text.includes("%")) return value;
    if (!isNeeded) return undefined;
    return refuseFile(reading, "bad-number", `the ${kind} is not a number. Mend it, or get the file again.`, { line });
  };
}
