// How well each signal has forecast the next period's returns.
import type { MethodResult, OptimizeResult, SignalReport } from "../contract/results.js";
import { listOf } from "../contract/wording.js";
import { type Figure, figure, type Section, section, tabulate } from "./cells.js";

/** Half the width of a 95% interval, in standard errors. */
export const NORMAL_95 = 1.96;

/** Each signal, as the first method that uses it saw it. */
export function signalsOf({ methods }: OptimizeResult): [string, SignalReport, MethodResult][] {
  const all = methods.flatMap((method) =>
    Object.entries(method.signals ?? {}).map(([name, report]): [string, SignalReport, MethodResult] => [
      name,
      report,
      method,
    ]),
  );
  return all.filter(([name], k) => all.findIndex(([other]) => other === name) === k);
}

export const coefficientCell = ({ correlation, margin }: SignalReport): Figure => ({
  value: correlation,
  unit: "correlation",
  margin,
});

export const isWithinNoise = ({ correlation, margin }: SignalReport): boolean => Math.abs(correlation) <= margin;

export function signalsSection(result: OptimizeResult, signals = signalsOf(result)): Section | undefined {
  const unclear = signals.filter(([, report]) => isWithinNoise(report)).map(([name]) => name);
  return section(
    "signals",
    "Signals",
    tabulate(signals, [
      ["signal", ([name]) => name],
      ["information coefficient", ([, report]) => coefficientCell(report)],
      ["slope", ([, { slope, standardError }]) => figure(slope, "signedPercent", NORMAL_95 * standardError)],
      ["share kept", ([, { shareKept }]) => figure(shareKept, "wholePercent")],
    ]),
    "The coefficient is the average correlation of the scores with the next period's returns.",
    "The slope is the return a year for a score one standard deviation higher; mean: signals keeps a share of it.",
    unclear.length > 0 && `Within noise: the window cannot tell whether ${listOf(unclear)} would forecast anything.`,
  );
}
