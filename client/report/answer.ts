// The report's opening, in plain words.
import { count, listOf } from "../../server/src/contract/wording.js";
import type { Report } from "../../server/src/contract/protocol.js";
import type {
  BacktestResult,
  EstimateBasis,
  OptimizeResult,
  SimulateResult,
} from "../../server/src/contract/results.js";
import { brief, decimal, finePercent, percent, shorten, withMargin } from "./parts/format.js";
import {
  chosenPoint,
  expectedOf,
  holdingsOf,
  isHeld,
  periodName,
  pointName,
  ruleText,
  scoresOf,
  settingText,
  sum,
  termsOf,
} from "./reading.js";

export interface Statement {
  question: string;
  /** The answer in one sentence. */
  lead: string;
  detail: (string | false)[];
}

const NAMED_HOLDINGS = 5;

const CAVEATS: Record<EstimateBasis, string> = {
  bootstrap: "The estimates are scored on the same history that chose the weights, so they are usually too high.",
  "out-of-bag":
    "The estimates are scored on periods left out of each resample, which removes only some of the optimism.",
  posterior: "The estimates are only as good as the prior.",
  fitted: "The figures take the inputs for the truth, and make no allowance for errors in them.",
};

function whatToHold({ assets, methods: [method] }: OptimizeResult): Statement {
  const point = chosenPoint(method);
  const held = holdingsOf(assets, point.weights).filter(isHeld);
  const named = held.slice(0, held.length === NAMED_HOLDINGS + 1 ? undefined : NAMED_HOLDINGS);
  const rest = held.slice(named.length);
  const shorts = held.filter(({ weight }) => weight < 0);
  const parts = named.map(({ asset, shown }) => `${shorten(asset)} ${percent(shown)}`);
  if (rest.length > 0) parts.push(`${percent(1 - sum(named.map(({ shown }) => shown)))} in ${rest.length} others`);
  const short = percent(-sum(shorts.map(({ weight }) => weight)));
  const setting = settingText(point) && ` at ${point.lambda === null ? "" : "risk aversion "}${settingText(point)}`;
  return {
    question: "What to hold",
    lead: `${listOf(parts)}.`,
    detail: [
      `That is ${held.length} of ${count(assets.length, "asset")}, chosen${setting} by ${shorten(method.name, 40)}, which ${ruleText(method)}.`,
      shorts.length > 0 && `It sells ${count(shorts.length, "asset")} short, worth ${short} of the portfolio.`,
    ],
  };
}

function whatToExpect(result: OptimizeResult): Statement {
  const [method] = result.methods;
  const { mean, volatility, informationRatio } = expectedOf(chosenPoint(method));
  const { against } = termsOf(result, method);
  const size = against === null ? percent(mean) : percent(Math.abs(mean));
  const comparison = against === null ? "" : ` ${mean < 0 ? "less" : "more"} than ${against}`;
  const risk = against === null ? "volatility" : "tracking error";
  const { name } = result.benchmark;
  const ratio =
    name === null ? "return per unit of risk" : `return over ${shorten(name, 28)} per unit of tracking error`;
  return {
    question: "What to expect",
    lead: `An estimated ${size} a year${comparison}, give or take ${percent(volatility)} (${risk}).`,
    detail: [
      informationRatio !== null && `The estimated information ratio (${ratio}) is ${decimal(informationRatio)}.`,
    ],
  };
}

function realizedText({ methods: [{ realized, estimatedRatio }], periods }: BacktestResult): string {
  const ratio = withMargin(realized.informationRatio, realized.margin);
  const outcome =
    realized.informationRatio === null
      ? `an excess return of ${percent(realized.mean)} a year`
      : `an information ratio of ${ratio}`;
  const promised = estimatedRatio === null ? "" : `, where its estimates averaged ${decimal(estimatedRatio)}`;
  return `Tested from ${periods[0]} to ${periods[periods.length - 1]}, the method realised ${outcome}${promised}.`;
}

function luckText({ methods: [{ realized }] }: BacktestResult): string | false {
  const { informationRatio, margin } = realized;
  if (informationRatio === null || margin === null) return false;
  if (Math.abs(informationRatio) <= margin) return "That 95% interval includes zero, so the result may be luck.";
  return `That 95% interval lies ${informationRatio > 0 ? "above" : "below"} zero.`;
}

function fallbackText(backtest: BacktestResult): string | false {
  const [{ fallbacks }] = backtest.methods;
  const all = count(backtest.periods.length, periodName(backtest));
  return fallbacks > 0 && `In ${fallbacks} of those ${all} it had no solution, and a fallback was held.`;
}

const testDetail = (backtest: BacktestResult) => [luckText(backtest), fallbackText(backtest)];

function howSure({ window, periodsPerYear, methods: [method] }: OptimizeResult, backtest?: BacktestResult): Statement {
  const question = "How sure that is";
  const { volatility, basis } = expectedOf(chosenPoint(method));
  if (backtest) return { question, lead: realizedText(backtest), detail: [...testDetail(backtest), CAVEATS[basis]] };
  if (!window) return { question, lead: "Only as sure as the assumptions.", detail: [CAVEATS[basis]] };
  const years = window.periods / periodsPerYear;
  const margin = percent((1.96 * volatility) / Math.sqrt(years));
  const span = years === 1 ? "1 year" : `${brief(Number(years.toPrecision(2)))} years`;
  return {
    question,
    lead: `With ${span} of data, chance alone can move the average return by ±${margin} a year (95%).`,
    detail: [CAVEATS[basis]],
  };
}

function againstEqualWeights({ optimize, backtest }: Report): Statement {
  const answer = (lead: string, ...detail: string[]) => ({ question: "Did it beat equal weights?", lead, detail });
  if (!backtest) return answer("Not tested.", "A backtest would show how it did on periods that it had not seen.");
  const name = optimize?.methods.find(({ rule }) => rule === "equal-weight")?.name ?? "equal-weight";
  const [main] = backtest.methods;
  const equal = backtest.methods.find((method) => method.name === name);
  if (equal === main) return answer("The method is equal weights.");
  if (!equal) return answer("Not compared.", "Add equal-weight under compare to find out.");
  const [ours, theirs] = [main.realized.informationRatio, equal.realized.informationRatio];
  if (ours === null || theirs === null || !equal.versusMain) {
    const means = `${finePercent(main.realized.mean)} a year, against ${finePercent(equal.realized.mean)}`;
    return answer("There are no two ratios to compare.", `Its realised excess return was ${means} for equal weights.`);
  }
  const ratios = `Out of sample its information ratio was ${decimal(ours)}, against ${decimal(theirs)} for equal weights`;
  if (!equal.versusMain.distinguishable) {
    return answer("The data cannot tell them apart.", `${ratios}: a gap that chance could explain.`);
  }
  return answer(ours > theirs ? "Yes." : "No, it did worse.", `${ratios}: a wider gap than chance explains.`);
}

function simulated({ methods, runs, periods }: SimulateResult): Statement[] {
  const [main] = methods;
  const point = main.points[Math.floor((main.points.length - 1) / 2)];
  const rewards = methods.flatMap(({ name, points }) => {
    const scores = points.filter(({ target }) => target === undefined).flatMap(scoresOf);
    const same = scores.find(({ lambda }) => lambda === point.lambda);
    return same?.reward == null ? [] : [`${shorten(name)} ${withMargin(same.reward, same.standardError, finePercent)}`];
  });
  const histories = `${runs.toLocaleString("en-US")} simulated histories of ${count(periods, "period")}`;
  const earned = `${percent(point.mean)} a year with a volatility of ${percent(point.volatility)}`;
  return [
    {
      question: "What the simulation found",
      lead: `Over ${histories}, ${pointName(main, point)} earned ${earned}.`,
      detail: [
        rewards.length > 0 &&
          `Yearly rewards there (return less λ times variance), with standard errors: ${listOf(rewards)}.`,
        "The oracle knows the true means and covariances; the other methods must estimate them.",
      ],
    },
  ];
}

export function answerOf(report: Report): Statement[] {
  const { optimize, backtest, simulate } = report;
  const statements: Statement[] = [];
  if (optimize) statements.push(whatToHold(optimize), whatToExpect(optimize), howSure(optimize, backtest));
  else if (backtest) {
    statements.push({ question: "What it earned", lead: realizedText(backtest), detail: testDetail(backtest) });
  }
  if (backtest || optimize?.window) statements.push(againstEqualWeights(report));
  return simulate ? [...statements, ...simulated(simulate)] : statements;
}
