import { error, info, warning } from "./severities.js";

/** Faults in tables of facts about assets, and in what is built from them. */
export const TABLE_CODES = {
  "bad-table": error("A table has two rows for one asset or two columns of one name, or is several files. Keep one."),
  "missing-fact": error("A table lacks a row or a value that is needed for an asset. Add it, or exclude the asset."),
  "name-respelled": info("A table's name differs from an asset's only in case or punctuation, and is taken for it."),
  "weights-left-out": warning(
    "A column of weights and the strategy do not have the same assets. The message says how each counts.",
  ),
  "table-is-hindsight": warning("A backtest uses a table without dates, whose facts were not known at the time."),
  "ambiguous-name": error(
    "A name is a group and also an asset, a column or another group. Say which, as in sector(Energy).",
  ),
  "correlations-repaired": info(
    "No returns could have all of these correlations, as rounding can cause. The nearest that can are used.",
  ),
};
