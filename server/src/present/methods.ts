// The methods side by side, and one method at each of its settings.
import { brief, percentage } from "../contract/format.js";
import type { Figures, MethodResult, OptimizeResult, Point, Scored, Track } from "../contract/results.js";
import { capitalized, listOf, percent } from "../contract/wording.js";
import { basisName, BY_HISTORY, type Forecast, forecastsOf } from "./beliefs.js";
import { type Cell, DITTO, figure, type Section, section, type Sentence, tabulate } from "./cells.js";
import {
  chosenPoint,
  commonLambda,
  commonReward,
  type Compared,
  comparedPortfolios,
  isAtCommonSetting,
  isFixedMix,
  lookUp,
} from "./comparison.js";
import {
  atSetting,
  cvarMeaning,
  IN_SAMPLE,
  pointName,
  ratioCell,
  selectionWarning,
  settingText,
  termsOf,
} from "./phrases.js";

const areAllAtLevel = (result: OptimizeResult) =>
  comparedPortfolios(result).every(
    ({ method, point }) => point && !point.levelsInReach && isAtCommonSetting(result, method, point),
  );

/** A portfolio's name, with its setting where that is not the one at which all are compared. */
export function comparedName(result: OptimizeResult, { name, method, point }: Compared): string {
  const isCommon =
    point && isAtCommonSetting(result, method, point) && (point.level === undefined || areAllAtLevel(result));
  return !point || isCommon ? name : pointName(method, point);
}

/** A method may measure its tail at a confidence of its own. */
function cvarCell({ methods }: OptimizeResult, { expected, tail }: Scored): Cell {
  if (expected?.cvar == null) return undefined;
  const isUnlike = tail && tail.confidence !== chosenPoint(methods[0]).tail?.confidence;
  const text = isUnlike ? `${percentage(expected.cvar)} at ${percent(tail.confidence)}` : undefined;
  return { value: expected.cvar, unit: "percent", text };
}

/** Tail risk is shown to those who hold a portfolio, or who manage it. */
const showsTail = ({ methods, current }: OptimizeResult): boolean =>
  current !== undefined ||
  methods.some(
    (method) =>
      isFixedMix(method) || (method.riskFrontier ?? method.constraints.some(({ path }) => path.includes("maxCvar"))),
  );

function rewardMeaning(result: OptimizeResult): string {
  const { against } = termsOf(result, result.methods[0]);
  const returns = against === null ? "the return" : `the return over ${against}`;
  return `Reward is mean − ${brief(commonLambda(result))} · variance of ${returns}.`;
}

/** NPEB's portfolios lie on the plug-in rule's frontier, so a level of risk picks the same one. */
function sameAtLevel(portfolios: Compared[]): Sentence {
  const atLevel = (rule: string) =>
    portfolios.filter(({ method, point }) => method.rule === rule && point?.level !== undefined);
  const isSame = ({ scored }: Compared, other: Compared) =>
    Object.entries(scored.weights).every(
      ([asset, weight]) => Math.abs(weight - (lookUp(other.scored.weights, asset) ?? 0)) < 1e-3,
    );
  const [pair] = atLevel("npeb").flatMap((npeb) =>
    atLevel("plug-in").flatMap((plugIn) => (isSame(npeb, plugIn) ? [[npeb.name, plugIn.name]] : [])),
  );
  return pair && `At one level ${listOf(pair)} hold the same weights. They differ only in the λ that it implies.`;
}

type Row = Compared & Forecast & { isFirst: boolean };

/** The expected figures of each method and of the holdings. Methods at a level are compared by return, not by reward. */
export function comparisonSection(
  result: OptimizeResult,
  portfolios = comparedPortfolios(result),
): Section | undefined {
  const { methods } = result;
  const [main] = methods;
  const answer = chosenPoint(main);
  const terms = termsOf(result);
  // What history supports beside assumptions is one figure, so it takes a column and not a row.
  const rows = portfolios.flatMap((portfolio) =>
    forecastsOf(result, portfolio.method, { ...portfolio.scored, byHistory: undefined }).map((forecast, k): Row => ({
      ...portfolio,
      ...forecast,
      isFirst: k === 0,
    })),
  );
  const [{ basis }] = rows;
  const nameOf = (row: Row) =>
    !row.isFirst ? `${DITTO} ${row.basis}` : comparedName(result, row) + (row.basis === basis ? "" : `, ${row.basis}`);
  const hasReward = answer.lambda !== null && answer.level === undefined;
  const hasGrowth = methods.some(isFixedMix) || rows.some(({ own }) => own?.real !== undefined);
  const active = ({ method, expected }: Row) => (termsOf(result, method).isActive ? expected : undefined);
  const table = tabulate(rows, [
    ["portfolio", nameOf],
    ["return", ({ own }) => figure(own === null ? null : own?.mean, "percent")],
    hasGrowth && ["compound", ({ own }) => figure(own?.compound, "percent")],
    ["real", ({ own }) => figure(own?.real, "percent")],
    [`return ${BY_HISTORY}`, ({ scored }) => figure(scored.byHistory?.mean, "percent")],
    ["volatility", ({ own }) => figure(own === null ? null : own?.volatility, "percent")],
    showsTail(result) && ["CVaR", ({ scored, expected }) => expected === scored.expected && cvarCell(result, scored)],
    [terms.mean, (row) => figure(active(row)?.mean, "percent")],
    [terms.risk, (row) => figure(active(row)?.volatility, "percent")],
    ["fees", ({ scored, isFirst }) => isFirst && figure(scored.fee, "finePercent")],
    hasReward && ["reward", (row) => figure(commonReward(result, row.method, row), "percent")],
    [terms.ratio, ({ expected }) => ratioCell(expected ?? { informationRatio: null })],
  ]);
  const has = (title: string) => table.columns.some((column) => column.title === title);
  const isAssumed = result.basis === "assumptions";
  // A level stands in the title only where every portfolio has it, and otherwise beside the names of those that do.
  const isShared = answer.target === undefined && (answer.level === undefined || areAllAtLevel(result));
  const setting = isShared && atSetting({ ...answer, isBest: undefined }, main);
  return section(
    "comparison",
    `Expected a year${isAssumed || rows.length > portfolios.length ? ` ${basis}` : ""}${setting ? `, ${setting}` : ""}`,
    table,
    has("real") && "Real is the compound return after inflation.",
    has("fees") && "Returns are after fees.",
    has("CVaR") && answer.tail && cvarMeaning(answer.tail.confidence, result),
    has("reward") && rewardMeaning(result),
    sameAtLevel(portfolios),
    portfolios.some(({ method }) => method.window) &&
      "A variant with its own window is scored on other periods, which alone can move its figures.",
    !isAssumed && selectionWarning(portfolios.flatMap(({ method, point }) => (point ? method : []))),
    ...portfolios.map(({ name, point }) => point?.whyNoExpected && `${name}: ${point.whyNoExpected}`),
  );
}

const isSameAs = (a: Figures, b?: Figures | null) =>
  b && Math.abs(a.mean - b.mean) + Math.abs(a.volatility - b.volatility) < 1e-9;

/** The paper's estimate, where it is not simply the textbook's figures. */
const estimateOf = ({ estimated, fitted }: Point) =>
  estimated.basis === "fitted" || isSameAs(estimated, fitted) ? undefined : estimated;

/** The expected figures beside those from the data that chose the weights. Each is of its method's objective. */
export function inSampleSection(result: OptimizeResult, portfolios = comparedPortfolios(result)): Section | undefined {
  const rows = portfolios.flatMap((portfolio) => {
    const { method, scored, point } = portfolio;
    const estimate = point && estimateOf(point);
    const before = point?.estimatedBeforeLimits ? ", before limits" : "";
    const forecasts = forecastsOf(result, method, scored).filter(({ expected }) => expected);
    const all: [string, Figures | null | undefined][] = [
      ...forecasts.map(({ basis, expected }): [string, typeof expected] => [
        forecasts.length > 1 ? `expected ${basis}` : "expected",
        expected,
      ]),
      [estimate ? IN_SAMPLE[estimate.basis].name + before : "", estimate],
      [IN_SAMPLE.fitted.name, isSameAs(scored.fitted, scored.expected) ? null : scored.fitted],
    ];
    const name = point ? pointName(method, point) : portfolio.name;
    return all.flatMap(([kind, figures]) => (figures ? [{ name, kind, method, ...figures }] : []));
  });
  const [{ method: first }] = portfolios;
  if (first.tangency && portfolios.length > 1)
    rows.push({ name: "tangency", kind: IN_SAMPLE.fitted.name, method: first, ...first.tangency.fitted });
  const terms = termsOf(result, first);
  const unlike = portfolios.filter(({ method }) => termsOf(result, method).mean !== terms.mean);
  return section(
    "in-sample",
    rows.every(({ kind }) => kind.startsWith("expected"))
      ? "Expected a year"
      : "Expected and in-sample figures, a year",
    tabulate(rows, [
      portfolios.length > 1 && [
        "portfolio",
        (row) => (rows.find(({ name }) => name === row.name) === row ? row.name : DITTO),
      ],
      ["figures", ({ kind }) => kind],
      [terms.mean, ({ mean }) => figure(mean, "finePercent")],
      [terms.risk, ({ volatility }) => figure(volatility, "finePercent")],
      ["reward", ({ reward }) => reward !== null && figure(reward, "finePercent")],
      [termsOf(result).ratio, ({ informationRatio }) => figure(informationRatio, "ratio")],
    ]),
    unlike.length > 0 &&
      `For ${listOf(unlike.map(({ name }) => name))}, the mean and the risk are of ${terms.against === null ? `the ${termsOf(result).mean}` : "the portfolio's own return"}.`,
    result.basis !== "assumptions" &&
      "Expected is from periods that the method did not see; the others tend to run high.",
    ...Object.values(IN_SAMPLE).map(({ name, meaning }) => rows.some(({ kind }) => kind.startsWith(name)) && meaning),
  );
}

/** A method at each of its settings. Each reward is at the row's own λ, so it is left out. */
export function settingsSection(
  result: OptimizeResult,
  method: MethodResult,
  tracks: Track[] = [],
): Section | undefined {
  const { points } = method;
  const { shortRatio } = termsOf(result);
  const leading = (point: Point) => forecastsOf(result, method, point)[0];
  const { basis } = leading(chosenPoint(method));
  const hasBelief = points.some(({ ifViewsHold }) => ifViewsHold);
  const hasLevels = method.levelMeasure !== undefined;
  const { name: estimate } = IN_SAMPLE[chosenPoint(method).estimated.basis];
  const ratio = (figures?: Figures | null) => figure(figures?.informationRatio, "ratio");
  const table = tabulate(points.length > 1 ? points : [], [
    ["setting", (point) => `${settingText(point, method)}${point === chosenPoint(method) ? " ★" : ""}`],
    hasLevels && ["λ", ({ lambda }) => lambda !== null && { value: lambda, unit: "number", text: brief(lambda, 3) }],
    ["return", (point) => figure(leading(point).own?.mean ?? null, "percent")],
    ["volatility", (point) => figure(leading(point).own?.volatility ?? null, "percent")],
    [shortRatio, (point) => ratio(leading(point).expected)],
    hasBelief && [`${shortRatio} ${basisName(result)}`, ({ expected }) => ratio(expected)],
    [`${estimate} ${shortRatio}`, (point) => ratio(estimateOf(point))],
    result.basis !== "assumptions" && [`${IN_SAMPLE.fitted.name} ${shortRatio}`, ({ fitted }) => ratio(fitted)],
    [`realised ${shortRatio}`, (point) => tracks.length > 0 && ratioCell(tracks[points.indexOf(point)].realized)],
    !hasLevels && ["effective λ", ({ effectiveLambda }) => figure(effectiveLambda ?? undefined, "number")],
  ]);
  return section(
    "settings",
    `${method.name}, expected at each setting`,
    table,
    hasBelief && `${capitalized(basis)}, unless marked.`,
    hasLevels ? "★ is chosen, as the first that is written." : `★ is chosen, by its ${estimate} ratio.`,
    tracks.length > 0 && "A row's realised ratio is that of keeping to it throughout.",
  );
}
