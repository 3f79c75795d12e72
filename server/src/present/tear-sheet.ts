// Every figure of a backtest, with a column for each method.
import { brief } from "../contract/format.js";
import type { BacktestMethod, BacktestResult, OptimizeResult, Performance } from "../contract/results.js";
import { capitalized } from "../contract/wording.js";
import { chargesText, expectedRatio, realizedReward, rewardLambda, riskFreeText } from "./backtest.js";
import { type Column, figure, said, type Section, tabulate, type Unit } from "./cells.js";
import { chosenPoint } from "./comparison.js";
import { IN_SAMPLE, periodNoun, ratioCell, termsOf } from "./phrases.js";

type Value = number | null | undefined;

interface Line {
  name: string;
  /** What it adds to the line above, whose name it shares. */
  detail?: string;
  unit: Unit;
  of(method: BacktestMethod): Value;
  ofBenchmark?: Value;
}

const line = (name: string, unit: Unit, of: Line["of"], ofBenchmark?: Value): Line => ({ name, unit, of, ofBenchmark });

const withDetails = (first: Line, ...details: Line[]): Line[] => [
  first,
  ...details.map((one) => ({ ...one, name: `${first.name}, ${one.name}`, detail: one.name })),
];

const AT_THE_TIME = "expected at the time";

function ratioLines(result: BacktestResult, optimize?: OptimizeResult): Line[] {
  const { methods } = result;
  const ratio = ({ realized }: BacktestMethod) => ratioCell(realized);
  const hasRatio = (method: BacktestMethod) => ratio(method).value !== null;
  // Rules have their in-sample ratios in different ways, and each way has a name of its own.
  const kinds = methods.map((_, k) => {
    const today = optimize?.methods.at(k);
    return today ? `${IN_SAMPLE[chosenPoint(today).estimated.basis].name}, in sample` : "in sample";
  });
  return withDetails(
    line(termsOf(result).ratio, "ratio", (method) => ratio(method).value),
    line("± 95%", "ratio", (method) => ratio(method).margin),
    line(AT_THE_TIME, "ratio", expectedRatio),
    ...[...new Set(kinds)].map((kind) =>
      line(kind, "ratio", (method) =>
        kinds[methods.indexOf(method)] === kind && hasRatio(method) ? (method.estimatedRatio ?? undefined) : undefined,
      ),
    ),
    line("p-value", "pValue", (method) => ([method, methods[0]].every(hasRatio) ? method.versusMain?.pValue : null)),
  );
}

function rewardLines(result: BacktestResult): Line[] {
  const lambda = rewardLambda(result);
  // Rewards at different λ must not stand side by side.
  if (lambda === undefined) {
    const chosen = [...new Set(result.methods[0].rebalances.flatMap((rebalance) => rebalance.lambda ?? []))];
    const name = chosen.length === 1 ? `reward at λ ${brief(chosen[0], 3)}` : "reward at its median λ";
    return result.methods.length > 1 ? [] : [line(name, "percent", ({ reward }) => reward)];
  }
  return withDetails(
    line(`reward at λ ${brief(lambda, 3)}`, "percent", (method) => realizedReward(result, method)),
    line("p-value", "pValue", ({ rewardVersusMain }) => rewardVersusMain?.pValue),
  );
}

function linesOf(result: BacktestResult, optimize?: OptimizeResult): Line[] {
  const { methods, benchmarkPerformance, benchmarkWorstDrawdowns, periodsPerYear } = result;
  const terms = termsOf(result);
  const own = (name: string, unit: Unit, field: keyof Performance) =>
    line(name, unit, ({ performance }) => performance[field], benchmarkPerformance[field]);
  const forecast = (field: "mean" | "volatility") => line(AT_THE_TIME, "percent", ({ expected }) => expected?.[field]);
  const asked = (measure: BacktestMethod["levelMeasure"]) =>
    line("asked for", "percent", ({ level, levelMeasure }) => (levelMeasure === measure ? level : undefined));
  const unlessAllZero = (one: Line) => (methods.some(one.of) ? [one] : []);
  const skipsPeriods = methods.some(({ tradesPerYear = periodsPerYear }) => tradesPerYear < 0.9 * periodsPerYear);
  const period = periodNoun(result);
  return [
    own("CAGR", "percent", "cagr"),
    ...withDetails(own("volatility", "percent", "volatility"), asked("volatility")),
    line("deepest drawdown", "percent", ({ maxDrawdown }) => maxDrawdown, benchmarkWorstDrawdowns.at(0)?.depth ?? 0),
    ...withDetails(
      line(terms.mean, "percent", ({ realized }) => realized.mean),
      forecast("mean"),
    ),
    // Against a rate these would repeat the volatility and the ratio under other names.
    ...(terms.isActive
      ? withDetails(
          line(terms.risk, "percent", ({ realized }) => realized.volatility),
          asked("trackingError"),
          forecast("volatility"),
        )
      : []),
    ...ratioLines(result, optimize),
    ...rewardLines(result),
    ...(terms.isActive ? [own("Sharpe ratio", "ratio", "sharpe")] : []),
    own("Sortino ratio", "ratio", "sortino"),
    own("Calmar ratio", "ratio", "calmar"),
    own("beta", "ratio", "beta"),
    own("alpha", "percent", "alpha"),
    own("up capture", "wholePercent", "upCapture"),
    own("down capture", "wholePercent", "downCapture"),
    own(`VaR of a ${period}, 95%`, "percent", "var"),
    own(`CVaR of a ${period}, 95%`, "percent", "cvar"),
    line("turnover a year", "wholePercent", ({ turnover }) => turnover),
    ...(skipsPeriods ? [line("trades a year", "ratio", ({ tradesPerYear }) => tradesPerYear)] : []),
    ...unlessAllZero(line("trading costs a year", "finePercent", ({ costs }) => costs?.trading)),
    ...unlessAllZero(line("fees a year", "finePercent", ({ costs }) => costs?.fees)),
    ...unlessAllZero(line("periods in fallback", "count", ({ fallbacks }) => fallbacks)),
    ...unlessAllZero(line("missing returns", "count", ({ missingReturns }) => missingReturns)),
  ].filter(({ of }) => methods.some((method) => of(method) != null));
}

/** `details` has the shorter name of each row that belongs to the one above it. */
export function tearSheetSection(
  result: BacktestResult,
  optimize?: OptimizeResult,
): Section & { details: Line["detail"][] } {
  const { methods, riskFree } = result;
  const { against, isActive } = termsOf(result);
  const lines = linesOf(result, optimize);
  const charges = chargesText(result);
  return {
    id: "tear-sheet",
    title: "What each method realised",
    ...tabulate(lines, [
      ["figure", ({ name }) => name],
      ...methods.map((method): Column<Line> => [method.name, ({ of, unit }) => figure(of(method), unit)]),
      isActive && [against ?? "", ({ ofBenchmark, unit }) => figure(ofBenchmark ?? undefined, unit)],
    ]),
    details: lines.map(({ detail }) => detail),
    sentences: said(
      charges && `${capitalized(charges)}.`,
      "Expected and in-sample figures are averaged over the rebalances.",
      lines.some(({ name }) => name.startsWith("reward")) && "Reward is mean − λ · variance.",
      lines.some(({ unit }) => unit === "pValue") &&
        `A p-value is how often chance alone gives so wide a gap from ${methods[0].name}.`,
      isActive || ["cash", riskFree].includes(against ?? "0")
        ? riskFreeText(result)
        : `Sharpe is over ${against ?? "0"}, and Sortino over ${riskFree}.`,
    ),
  };
}
