// Hovers on the holdings and the projection.
import { ordersOf } from "../../present/phrases.js";
import type { OptimizeResult } from "../../contract/results.js";
import { holdingsTable, ordersTable, projectionTable } from "../../present/tables.js";
import { costNote, holdingsVerdict, ordersSummary, ordersTitle, projectionSentences } from "../../present/verdicts.js";
import { type Block, tableOf } from "../prose.js";

export function holdingsProse(result: OptimizeResult): Block[] {
  const { current, trades } = result;
  const hasOrders = trades && ordersOf(trades).length > 0;
  return [
    holdingsVerdict(result),
    ...(current ? [...tableOf(holdingsTable(result, current)), costNote(result)] : []),
    ...(hasOrders ? [{ heading: ordersTitle(trades) }, ...tableOf(ordersTable(trades)), ordersSummary(trades)] : []),
  ];
}

export const projectionProse = ({ projection }: OptimizeResult): Block[] =>
  projection ? [...tableOf(projectionTable(projection)), ...projectionSentences(projection)] : [];
