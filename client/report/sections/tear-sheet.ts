import type {
  BacktestMethod,
  BacktestResult,
  OptimizeResult,
  Performance,
  Track,
} from "../../../server/src/contract/results.js";
import { listOf, sentences } from "../../../server/src/contract/wording.js";
import { type Child } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { amount, decimal, type Format, orDash, percent, shorten, wholePercent } from "../parts/format.js";
import { numbers, tabulate, words } from "../parts/table.js";
import {
  chosenPoint,
  flatteredText,
  periodName,
  ratioOf,
  rewardAt,
  settingText,
  termsOf,
  unlessMeaningless,
} from "../reading.js";
import type { View } from "../view.js";

type Value = number | null | undefined;

interface Line {
  name: string;
  /** What it adds to the line above, whose name it shares. */
  detail?: string;
  format: Format;
  of(method: BacktestMethod): Value;
  ofBenchmark?: Value;
}

const pValue: Format = (p) => (p < 0.01 ? "<\u00A00.01" : decimal(p));
const hasRatio = ({ realized }: Track) => ratioOf(realized).informationRatio !== null;

/** Each method with the main method's λ throughout. A rule without a λ is scored at it. */
function rewardLine(optimize: OptimizeResult | undefined): Line[] {
  const main = optimize?.methods[0];
  const lambda = main && chosenPoint(main).lambda;
  if (!optimize || !main || lambda == null) return [];
  const isOfExcess = termsOf(optimize, main).mean === termsOf(optimize).mean;
  const of = (method: BacktestMethod) => {
    const isPlain = method.fixed.every((track) => track.lambda === null) && method.fixed.length < 2;
    const track = isPlain ? method : method.fixed.find((each) => each.lambda === lambda);
    if (isOfExcess) return track && rewardAt(lambda, track.realized);
    const isTotal = optimize.methods.find(({ name }) => name === method.name)?.objective === "total";
    return isTotal ? track?.reward : null;
  };
  return [{ name: `Reward, ${settingText({ lambda })} throughout`, format: percent, of }];
}

function linesOf(result: BacktestResult, optimize?: OptimizeResult): Line[] {
  const { methods, benchmarkPerformance, benchmarkWorstDrawdowns } = result;
  const terms = termsOf(result);
  const line = (name: string, format: Format, of: Line["of"], ofBenchmark?: Value): Line => ({
    name,
    format,
    of,
    ofBenchmark,
  });
  const detail = (name: string, detail: string, format: Format, of: Line["of"]): Line => ({ name, detail, format, of });
  const own = (name: string, format: Format, field: keyof Performance) =>
    line(name, format, ({ performance }) => performance[field], benchmarkPerformance[field]);
  const period = periodName(result);
  const isTested = (method: BacktestMethod) => hasRatio(method) && hasRatio(methods[0]);
  return [
    own("CAGR", percent, "cagr"),
    own("Volatility", percent, "volatility"),
    line("Deepest drawdown", percent, (method) => method.maxDrawdown, benchmarkWorstDrawdowns[0]?.depth ?? 0),
    line(terms.mean, percent, ({ realized }) => realized.mean),
    detail(terms.mean, "expected at the time", percent, ({ expected }) => expected?.mean),
    // Against a rate these would repeat the volatility and the ratio under other names.
    ...(terms.isActive
      ? [
          line(terms.risk, percent, ({ realized }) => realized.volatility),
          detail(terms.risk, "expected at the time", percent, ({ expected }) => expected?.volatility),
        ]
      : []),
    line(terms.ratio, decimal, ({ realized }) => ratioOf(realized).informationRatio),
    detail(terms.ratio, "±\u00A095%", decimal, ({ realized }) => ratioOf(realized).margin),
    detail(terms.ratio, "expected at the time", decimal, (method) =>
      unlessMeaningless(method, method.expected?.informationRatio),
    ),
    detail(terms.ratio, "in sample", decimal, (method) => unlessMeaningless(method, method.estimatedRatio)),
    detail(terms.ratio, `p-value against ${shorten(methods[0].name, 12)}`, pValue, (method) =>
      isTested(method) ? method.versusMain?.pValue : null,
    ),
    ...rewardLine(optimize),
    ...(terms.isActive ? [own("Sharpe ratio", decimal, "sharpe")] : []),
    own("Sortino ratio", decimal, "sortino"),
    own("Calmar ratio", decimal, "calmar"),
    own("Beta", decimal, "beta"),
    own("Alpha", percent, "alpha"),
    own("Up capture", wholePercent, "upCapture"),
    own("Down capture", wholePercent, "downCapture"),
    own(`VaR of a ${period}, 95%`, percent, "var"),
    own(`CVaR of a ${period}, 95%`, percent, "cvar"),
    line("Turnover a year", wholePercent, (method) => method.turnover),
    ...(methods.some((method) => method.fallbacks)
      ? [line("Periods in fallback", amount, (method) => method.fallbacks)]
      : []),
    ...(methods.some((method) => method.missingReturns)
      ? [line("Missing returns", amount, (method) => method.missingReturns)]
      : []),
  ].filter(({ of }) => methods.some((method) => of(method) != null));
}

/** Whether the gaps between the realised ratios are more than chance. */
export function differencesText({ methods: [main, ...others] }: BacktestResult): string {
  const tested = hasRatio(main) ? others.filter(hasRatio) : [];
  const where = (holds: (gap: NonNullable<BacktestMethod["versusMain"]>) => boolean) =>
    listOf(
      tested.filter(({ versusMain }) => versusMain && holds(versusMain)).map(({ name }) => shorten(name)),
      6,
    );
  const alike = where(({ distinguishable }) => !distinguishable);
  const [better, worse] = [1, -1].map((sign) => where((gap) => gap.distinguishable && sign * gap.difference > 0));
  const name = shorten(main.name);
  return sentences(
    alike && `The data cannot tell ${alike} from ${name}.`,
    better && `By more than chance, ${better} did better than ${name}.`,
    worse && `By more than chance, ${worse} did worse than ${name}.`,
    flatteredText(others.length + 1),
  );
}

export function tearSheet(view: View, result: BacktestResult, optimize?: OptimizeResult): Child {
  const { methods, riskFree } = result;
  const { against, isActive } = termsOf(result);
  const column = (title: string, value: (line: Line) => Value) =>
    numbers(title, value, { show: (line) => orDash(value(line), line.format) });
  const meaningless = methods.filter(({ realized }) => realized.isMeaningless).map(({ name }) => shorten(name));
  const lines = linesOf(result, optimize);
  const table = tabulate(lines, [
    {
      ...words("Figure", ({ name, detail }: Line) => (detail ? `${name}, ${detail}` : name)),
      show: (line) => line.detail ?? line.name,
    },
    ...methods.map((method) => column(shorten(method.name, 40), (line) => line.of(method))),
    ...(isActive && against !== null ? [column(against, (line) => line.ofBenchmark)] : []),
  ]);
  return tableFigure(view, {
    id: "tear-sheet",
    title: "What each method realised",
    about: sentences(
      "After costs. Expected and in-sample figures are averaged over the rebalances. The p-value is how often chance alone gives so wide a gap.",
      isActive
        ? `Sharpe, Sortino and alpha are over ${riskFree}.`
        : `Sharpe is over ${against ?? "0"}, and Sortino over ${riskFree}.`,
      meaningless.length > 0 && `No ratio is shown for ${listOf(meaningless)}, which all but equalled the benchmark.`,
    ),
    whole: true,
    table: { ...table, isDetail: (index) => lines[index].detail !== undefined },
  });
}
