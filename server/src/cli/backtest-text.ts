// A backtest in the terminal: expected beside realised, then the tear sheet's main figures.
import { percentage } from "../contract/format.js";
import {
  benchmarkName,
  cvarMeaning,
  EXPECTED_IN_A_BACKTEST,
  realizedText,
  riskFreeText,
  settingText,
  termsFor,
} from "../present/phrases.js";
import type { BacktestResult } from "../contract/results.js";
import { performanceTable, tracksTable } from "../present/tables.js";
import { backtestVerdicts } from "../present/verdicts.js";
import { count } from "../contract/wording.js";
import { DEFAULT_CONFIDENCE } from "../numerics/tail.js";
import { notes, type Paragraph, paragraphs, table } from "./terminal.js";

/** A fallback is no test of its method, so the methods are also compared without those periods. */
function withoutFallbacks({ methods, periods, benchmark }: BacktestResult): Paragraph {
  const { shortRatio, risk } = termsFor(benchmark);
  const rows = methods.flatMap(({ name, whenAllDefined: figures }) =>
    figures && figures.periods < periods.length
      ? [[name, realizedText(figures), percentage(figures.mean), percentage(figures.volatility)]]
      : [],
  );
  return (
    rows.length > 0 && [
      `Realised in the ${count(methods[0].whenAllDefined?.periods ?? 0, "period")} in which every method had a solution`,
      ...table([["", shortRatio, "excess", risk], ...rows]),
    ]
  );
}

function heldFixed({ methods, benchmark }: BacktestResult): Paragraph[] {
  return methods
    .filter(({ fixed }) => fixed.length > 1)
    .map(({ name, fixed }) => {
      const [header, ...rows] = tracksTable(
        benchmark,
        fixed.map((track) => [settingText(track), track]),
      );
      const more = fixed.map(({ reward, maxDrawdown, fallbacks }) => [
        percentage(reward, 2),
        percentage(maxDrawdown),
        String(fallbacks),
      ]);
      return [
        `${name}, with each setting held fixed`,
        ...table([[...header, "reward", "drawdown", "fallbacks"], ...rows.map((row, k) => [...row, ...more[k]])]),
      ];
    });
}

export function backtestText(result: BacktestResult, showsAll: boolean): string[] {
  const { name, periods, periodsPerYear, methods, benchmark } = result;
  return paragraphs(
    [name, `${count(periods.length, "test period")} from ${periods[0]} to ${periods.at(-1)}, after costs`],
    backtestVerdicts(result),
    [
      `Expected → realised, per year over ${benchmarkName(benchmark)}`,
      ...table(
        tracksTable(
          benchmark,
          methods.map((method) => [method.name, method]),
        ),
      ),
      ...notes(EXPECTED_IN_A_BACKTEST),
    ],
    [
      "Each portfolio's own return",
      ...table(performanceTable(result)),
      ...notes(riskFreeText(result), cvarMeaning(DEFAULT_CONFIDENCE, periodsPerYear)),
    ],
    withoutFallbacks(result),
    ...(showsAll ? heldFixed(result) : []),
  );
}
