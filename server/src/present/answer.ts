// What the results come to, in sentences.
import { brief } from "../contract/format.js";
import type { BacktestResult, Edge, MethodResult, OptimizeResult, Point } from "../contract/results.js";
import { capitalized, CASH, count, listOf, percent, sentences } from "../contract/wording.js";
import { backtestSummary } from "./backtest.js";
import { type Forecast, forecastsOf } from "./beliefs.js";
import { cellText, figureText, formatted, said, type Sentence } from "./cells.js";
import { chosenPoint, isFixedMix } from "./comparison.js";
import { benchmarkName, impliedLambda, measureName, periodNoun, pointName, ratioCell, termsOf } from "./phrases.js";
import { tradingVerdict } from "./trading.js";

/** What a method's portfolio is held against. The user's own mix meets equal weights only where those are listed. */
function rivalsOf({ benchmark, methods }: OptimizeResult, method: MethodResult) {
  const isJudged = !isFixedMix(method) || methods.some(({ isEqualWeight }) => isEqualWeight);
  const rivals: { name: string; short: string; edge?: Edge }[] = [
    { name: benchmarkName(benchmark), short: "the benchmark", edge: method.edge?.benchmark },
    { name: "equal weights", short: "equal weights", edge: isJudged ? method.edge?.equalWeights : undefined },
  ];
  const where = (holds: (edge: Edge) => boolean) => rivals.filter(({ edge }) => edge && holds(edge));
  return {
    // Without a margin there is no noise, and no difference is simply a tie.
    unclear: where(({ isWithinNoise, margin }) => isWithinNoise && margin > 0),
    ahead: where(({ isWithinNoise, difference }) => !isWithinNoise && difference < 0),
    // To beat a riskless rate is no news, and neither is to beat anything by means that are taken as certain.
    behind: where(({ isWithinNoise, difference, margin }) => !isWithinNoise && difference > 0 && margin > 0).filter(
      (rival) => rival !== rivals[0] || !benchmark.isRiskless,
    ),
  };
}

/** The doubt about a method's chosen portfolio, in a few words. */
export function doubtText(result: OptimizeResult, method: MethodResult): string | undefined {
  const { unclear, ahead, behind } = rivalsOf(result, method);
  if (ahead.length > 0) return `ratio trails ${ahead[0].short}`;
  if (unclear.length === 0) return undefined;
  return behind.length > 0 ? `within noise of ${unclear[0].short}` : "within noise";
}

/** How the chosen portfolio's ratio stands against its rivals'. The worst news comes first. */
function edgeSentences(result: OptimizeResult, method: MethodResult): string[] {
  const rivals = rivalsOf(result, method);
  const [unclear, ahead, behind] = [rivals.unclear, rivals.ahead, rivals.behind].map((all) => [
    ...new Set(all.map(({ name }) => name)),
  ]);
  const { ratio } = termsOf(result);
  const point = chosenPoint(method);
  const isAssumed = result.basis === "assumptions";
  const subject = isAssumed
    ? "On your assumptions, this portfolio"
    : point.ifViewsHold
      ? "By history, this portfolio"
      : "This portfolio";
  const differs = (verb: string, names: string[]) =>
    names.length > 0 &&
    `${subject} is expected to ${verb} ${listOf(names)} in ${ratio}${isAssumed ? "" : ", by more than chance explains"}.`;
  const source = isAssumed
    ? "Given their uncertainty, your assumptions"
    : point.ifViewsHold
      ? "History alone"
      : "The data";
  const doubt =
    unclear.length > 0 && `${source} cannot tell whether this portfolio beats ${unclear.join(" or ")} in ${ratio}.`;
  // To beat its own benchmark matters more to a mandate than a doubt about equal weights does.
  return said(
    differs("trail", ahead),
    ...(behind.includes(benchmarkName(result.benchmark))
      ? [differs("beat", behind), doubt]
      : [doubt, differs("beat", behind)]),
  );
}

function brokenLimits({ constraints }: MethodResult): Sentence {
  const broken = constraints.filter(({ status }) => status === "broken").map(({ text }) => `“${text}”`);
  return broken.length > 0 && `This portfolio breaks ${listOf(broken, 3)}.`;
}

function missedLevel(method: MethodResult, { level, levelsInReach }: Point): Sentence {
  if (level === undefined || !levelsInReach) return undefined;
  const [least, most] = levelsInReach.map((end) => formatted(end, "percent"));
  const reach = least === most ? `has ${least}` : `can have ${least} to ${most}`;
  return `A ${measureName(method.levelMeasure)} of ${percent(level)} is out of reach: ${method.name} ${reach}.`;
}

/** What a reader must know of a portfolio before its figures. Its edge and its limits are known only of the chosen one. */
function portfolioVerdict(result: OptimizeResult, method: MethodResult, point = chosenPoint(method)): string[] {
  const isChosen = point === chosenPoint(method);
  return said(
    isChosen && brokenLimits(method),
    missedLevel(method, point),
    ...(isChosen ? edgeSentences(result, method) : []),
  );
}

/** The return that the user's belief promises, beside that of history. */
function beliefText(result: OptimizeResult): Sentence {
  const [main] = result.methods;
  const [stated, history] = forecastsOf(result, main, chosenPoint(main));
  if (!stated.own || !history?.own) return undefined;
  const [theirs, past] = [stated.own, history.own].map(({ mean }) => formatted(mean, "percent"));
  return `${capitalized(stated.basis)}, expect ${theirs} a year; ${history.basis}, ${past}.`;
}

/** The sentences that apply, the most important first. */
export function verdictOf({ optimize, backtest }: { optimize?: OptimizeResult; backtest?: BacktestResult }): string[] {
  return [
    ...(optimize
      ? said(...tradingVerdict(optimize), beliefText(optimize), ...portfolioVerdict(optimize, optimize.methods[0]))
      : []),
    ...(backtest ? backtestSummary(backtest) : []),
  ];
}

function forecastSentences(result: OptimizeResult, method: MethodResult, forecast: Forecast, isNamed: boolean) {
  const { basis, own, expected } = forecast;
  const terms = termsOf(result, method);
  const opening = isNamed ? `${capitalized(basis)}, expect` : "Expect";
  const over = expected && [
    ...(terms.isActive
      ? [formatted(expected.mean, "signedPercent"), `${terms.risk} ${formatted(expected.volatility, "percent")}`]
      : []),
    `${terms.ratio} ${cellText(ratioCell(expected))}`,
  ];
  return sentences(
    own
      ? `${opening} a mean return of ${figureText(own.mean, "percent", own.meanMargin)} a year, at a volatility of ${formatted(own.volatility, "percent")}.`
      : `${capitalized(basis)}:`,
    over && `Over ${benchmarkName(result.benchmark)}: ${over.join(", ")}.`,
  );
}

/** What to expect of one portfolio on each basis, or why that cannot be said. */
function expectationSentences(result: OptimizeResult, method: MethodResult, point: Point): string[] {
  if (!point.expected || !point.own) return [sentences("There are no expected figures.", point.whyNoExpected)];
  const forecasts = forecastsOf(result, method, point);
  const isNamed = forecasts.length > 1 || result.basis === "assumptions";
  return said(
    ...forecasts.map((forecast) => forecastSentences(result, method, forecast, isNamed)),
    Boolean(point.fee) && `Returns are after fees of ${formatted(point.fee, "finePercent")} a year.`,
  );
}

/** The doubts go before the figures, unless the user has stated a belief, which leads. */
export function answerSentences(
  result: OptimizeResult,
  method = result.methods[0],
  point = chosenPoint(method),
): string[] {
  const [doubts, figures] = [portfolioVerdict(result, method, point), expectationSentences(result, method, point)];
  return point.ifViewsHold || result.basis === "assumptions" ? [...figures, ...doubts] : [...doubts, ...figures];
}

export const answerText = (result: OptimizeResult, method?: MethodResult, point?: Point): string =>
  sentences(...answerSentences(result, method, point));

/** Which portfolio the answer is, and what it was found from. */
export function originText(result: OptimizeResult): string {
  const [main] = result.methods;
  const point = chosenPoint(main);
  const span = main.window ?? result.window;
  const sources = said(
    count(result.assets.filter((asset) => asset !== CASH).length, "asset"),
    result.assets.includes(CASH) && CASH,
    result.basis === "assumptions" && "your assumptions",
    span && `${count(span.periods, periodNoun(result))} from ${span.from} to ${span.to}`,
  );
  const lambda = impliedLambda(point);
  const name = !isFixedMix(main) ? pointName(main, point) : sentences("your mix", main.name !== main.rule && main.name);
  return `This is ${name}${lambda ? ` (${lambda})` : ""}, on ${listOf(sources)}.`;
}

export const costNote = ({ trades }: OptimizeResult): Sentence =>
  Boolean(trades?.cost) && "The proposal's return is that of the first year, after the trades' cost.";

/** What the expected figures rest on. */
export function basisText(result: OptimizeResult): string {
  const { own } = chosenPoint(result.methods[0]);
  const assumed = own?.meanMargin
    ? "These follow from your assumptions, and the ranges from the uncertainty that you gave them."
    : "These follow from your assumptions, and make no allowance for errors in them.";
  return sentences(
    result.basis === "assumptions"
      ? assumed
      : "History's forecast is from periods that the method did not see. Ranges hold the long-run average with 95% confidence; one year can lie far outside.",
    costNote(result),
  );
}

export function betterText({ better, methods }: OptimizeResult): string | undefined {
  if (!better) return undefined;
  // The test is one-sided, so the 95% interval could reach past 0 and seem to deny it.
  const gain = formatted(better.difference, "percent");
  return `At λ ${brief(better.lambda, 3)}, ${methods[better.method].name} has an expected reward that is higher by about ${gain} a year.`;
}
