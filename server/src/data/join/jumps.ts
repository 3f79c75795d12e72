// Moves so large that they may be unadjusted splits, or wrong cells.
import { percent } from "../../contract/wording.js";
import { isKnown } from "../../studies/window/periods.js";
import { countOf, median } from "../grid.js";
import { quoted } from "../model.js";
import { worstFromEachStart, type Check, type Weighted } from "./check.js";

/** The weight is the factor by which the price rose or fell. `k` is its position among the rows in use. */
interface Jump extends Weighted {
  k: number;
  /** A split, together with an ordinary move of that row, could give this factor. */
  fitsSplit: boolean;
}

/** A factor this large is suspect however volatile the asset is. */
const LARGE_FACTOR = 4;
/** Past this factor, a merger's odd ratio of shares is likelier than a real move. */
const WORST_CRASH = 3;
const SPLITS = [1.5, 2, 2.5, 3];
const MARK = "If it is real, list it under realJumps.";

const signed = (change: number) => `${change > 0 ? "+" : ""}${percent(change, 0)}`;

/** The price relatives that are as large as a split's, and far beyond the usual move. */
function jumpsAmong(rows: number[], from: number, ratioAt: (k: number) => number): Jump[] {
  const jumps = [];
  for (let k = from; k < rows.length; k++) {
    const ratio = ratioAt(k);
    const size = Math.max(ratio, 1 / ratio);
    // Three for two is within reach of a bad day, so it must be met closely.
    if (size > 1.8 || (ratio < 1 && Math.abs(size - 1.5) < 0.03)) jumps.push({ k, row: rows[k], weight: size });
  }
  if (jumps.length === 0) return [];
  const usual = median(rows.slice(from).map((_, k) => Math.abs(Math.log(ratioAt(k + from)))));
  const isNear = (factor: number, split: number) => Math.abs(Math.log(factor / split)) <= Math.max(0.05, 4 * usual);
  return jumps
    .filter(
      ({ weight }) => rows.length <= 3 || weight >= LARGE_FACTOR || Math.log(weight) >= (weight > 1.8 ? 7 : 20) * usual,
    )
    .map((jump) => ({
      ...jump,
      fitsSplit: jump.weight >= WORST_CRASH || SPLITS.some((split) => isNear(jump.weight, split)),
    }));
}

export const priceJump: Check = ({ series: { values, name, lines }, rows, when, isMarked }) => {
  const ratioAt = (k: number) => values[rows[k]] / values[rows[k - 1]];
  // A wrong price is undone by the next row, whatever its factor.
  const isUndone = ({ k, weight }: Jump) =>
    [k - 1, k + 1].some((other) => Math.abs(Math.log(ratioAt(k) * ratioAt(other))) < Math.log(weight) / 4);
  const jumps = jumpsAmong(rows, 1, ratioAt).filter(({ row }) => !isMarked(row));
  return [true, false].flatMap((isSuspect) =>
    worstFromEachStart(jumps.filter((jump) => (jump.fitsSplit || isUndone(jump)) === isSuspect)).map(
      ({ k, row, weight }) => {
        const move = `${quoted(name)} jumps from ${values[rows[k - 1]]} to ${values[row]} on ${when(row)} (${signed(ratioAt(k) - 1)})`;
        const message = isSuspect
          ? `${move}, which looks like an unadjusted split or a wrong price. If it is one, use adjusted prices or leave the asset out. ${MARK}`
          : `${move}. No usual split has that ratio, so it counts as a real move. If it came from a spin-off, use adjusted prices.`;
        return { code: "price-jump", severity: isSuspect ? "warning" : "info", line: lines[row], message, row, weight };
      },
    ),
  );
};

/** Published returns are adjusted as a rule, so a jump must also dwarf the large moves around it, as a crash does not. */
export const returnJump: Check = ({ series: { values, name, lines }, rows, when, isMarked }) => {
  const sizeAt = (row: number) => Math.abs(Math.log1p(values[row]));
  const isAlone = ({ k, row }: Jump) => {
    const around = rows.slice(Math.max(0, k - 24), k + 25).map(sizeAt);
    return around.length > 8 && countOf(around, (size) => size > sizeAt(row) / 3) <= 2;
  };
  // A series may end in the loss of a delisting.
  const isDelisting = ({ row }: Weighted) => values[row] < 0 && row === values.findLastIndex(isKnown);
  // Shares do lose half in a week, but seldom just what a split would take.
  const isCrash = ({ row, weight }: Weighted) =>
    values[row] < 0 && weight > 1.8 && weight < 3 && Math.abs(weight / Math.round(weight) - 1) > 0.08;
  const jumps = jumpsAmong(rows, 0, (k) => 1 + values[rows[k]]).filter(
    (jump) => isAlone(jump) && !isDelisting(jump) && !isCrash(jump) && !isMarked(jump.row),
  );
  return worstFromEachStart(jumps).map(({ row, weight }) => {
    const message = `${quoted(name)} returns ${signed(values[row])} on ${when(row)}, far beyond its other moves, which looks like an unadjusted split or a slip of units. If it is one, mend the cell or leave the asset out. ${MARK}`;
    return { code: "price-jump", line: lines[row], message, row, weight };
  });
};
