// Hints on what the user brings besides returns: signals, scenarios and fees.
import { fixed, percentage } from "../../contract/format.js";
import type { OptimizeResult } from "../../contract/results.js";
import { joined } from "../../contract/wording.js";
import { cellText, formatted } from "../../present/cells.js";
import { chosenPoint, comparedPortfolios, lookUp } from "../../present/comparison.js";
import { coefficientCell, isWithinNoise, signalsOf } from "../../present/signals.js";
import type { Located } from "../../strategy/syntax/tree.js";
import { pathIs } from "../analysis.js";
import type { WithResults } from "./matching.js";
import type { Wordings } from "./wordings.js";

function signalWordings(result: OptimizeResult, name: string): Wordings {
  const [, report] = signalsOf(result).find(([signal]) => signal === name) ?? [];
  if (!report) return [];
  const noise = isWithinNoise(report) && "within noise";
  const coefficient = cellText(coefficientCell(report));
  return [`information coefficient ${coefficient}`, `IC ${coefficient}`, `IC ${fixed(report.correlation, 3)}`].map(
    (text) => joined(text, noise),
  );
}

/** The main method's return, with as many of the others' as there is room for. */
function stressWordings(result: OptimizeResult, name: string): Wordings {
  const returns = comparedPortfolios(result).flatMap((portfolio) => {
    const value = lookUp(portfolio.scored.stress, name);
    return value === undefined ? [] : [{ name: portfolio.name, value, text: formatted(value, "signedPercent") }];
  });
  const [main, ...others] = returns;
  if (!main) return [];
  const list = (all: typeof returns) => joined(...all.map((one) => `${one.name} ${one.text}`));
  if (others.length === 0) return [main.text];
  const [worst, best] = [0, -1].map((end) => others.toSorted((a, b) => a.value - b.value).at(end)?.text);
  return [list(returns), joined(list([main]), `others ${worst} to ${best}`), list([main]), main.text];
}

export function inputHint({ results: { optimize } }: WithResults, { path }: Located): Wordings | undefined {
  if (!optimize) return undefined;
  if (pathIs(path, "signals", "*")) return signalWordings(optimize, String(path[1]));
  if (pathIs(path, "stress", "*")) return stressWordings(optimize, String(path[1]));
  const { fee } = chosenPoint(optimize.methods[0]);
  return pathIs(path, "costs", "fees") && fee !== undefined ? [`${percentage(fee, 2)} a year`] : undefined;
}
