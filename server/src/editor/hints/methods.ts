// Hints on methods and their settings, and on the studies that test them.
import { fixed, percentage, signed } from "../../contract/format.js";
import type { BacktestResult, MethodResult, OptimizeResult, Point, SimulatedPoint } from "../../contract/results.js";
import { doubtText } from "../../present/answer.js";
import { expectedRatio } from "../../present/backtest.js";
import { forecastsOf } from "../../present/beliefs.js";
import { cellText } from "../../present/cells.js";
import {
  chosenPoint,
  commonLambda,
  commonReward,
  comparedPoint,
  isAtCommonSetting,
  isFixedMix,
  lookUp,
} from "../../present/comparison.js";
import { cvarText, impliedLambda, ratioCell, type Setting, settingText, termsOf } from "../../present/phrases.js";
import { rewardCell, scoresOf } from "../../present/simulation.js";
import { count, joined } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { valueAt } from "../../strategy/syntax/schema.js";
import type { Located } from "../../strategy/syntax/tree.js";
import { pathIs } from "../analysis.js";
import { isInFlow } from "../edits/layout.js";
import { NO_EXPECTED } from "../figures.js";
import {
  isAnswerSite,
  isSetting,
  listedPoint,
  methodAround,
  type MethodOutcome,
  outcomeOf,
  settingMethod,
  type WithResults,
} from "./matching.js";
import { beliefWordings, type Wordings, wordings } from "./wordings.js";

/** A longer list on one line gets one hint, since a hint on each item would push the line off the screen. */
const SETTINGS_ON_A_LINE = 3;

function trialWordings(trial: SimulatedPoint, setting = ""): Wordings {
  const short = trial.reward === null ? `mean ${percentage(trial.mean, 2)}` : `reward ${percentage(trial.reward, 2)}`;
  const long =
    trial.reward === null
      ? `${short}, volatility ${percentage(trial.volatility)}`
      : `reward ${cellText(rewardCell(trial))}`;
  return [
    joined(setting, `simulated ${long}`),
    joined(setting, `simulated ${short}`),
    `simulated ${percentage(trial.reward ?? trial.mean, 2)}`,
  ];
}

const seeksLowCvar = ({ riskFrontier }: MethodResult) => riskFrontier?.measure === "cvar";

/** What the main method seeks, so that the others can be held against it: a reward, or else a low risk. */
function measureText(result: OptimizeResult, method: MethodResult, point: Point): string {
  const { expected, own, tail } = point;
  const [main] = result.methods;
  const reward = commonReward(result, method, point);
  if (reward !== undefined) return `reward ${percentage(reward)}`;
  const isAlike = seeksLowCvar(main) && tail?.confidence === chosenPoint(main).tail?.confidence;
  return isAlike ? `CVaR ${percentage(expected?.cvar)}` : `volatility ${percentage(own?.volatility)}`;
}

/** At a level of risk, and among the user's own mixes, return and risk come before the reward and the ratio. */
function returnWordings(result: OptimizeResult, method: MethodResult, point: Point, ...rest: string[]): Wordings {
  const { own, expected } = point;
  const [main] = result.methods;
  if (chosenPoint(main).level === undefined && point.level === undefined && !isFixedMix(main)) return [];
  const moments =
    (point.level === undefined ? main : method).levelMeasure === "trackingError" && termsOf(result, method).isActive
      ? `${signed(percentage(expected?.mean))} at tracking error ${percentage(expected?.volatility)}`
      : `expect ${percentage(own?.mean)} at ${percentage(own?.volatility)} risk`;
  return [...rest.map((more) => joined(moments, more)), moments];
}

function expectedWordings(result: OptimizeResult, method: MethodResult, { tested }: MethodOutcome): Wordings {
  const point = comparedPoint(result, method);
  const { expected, own } = point;
  const name = termsOf(result).shortRatio;
  const realized = tested && `${fixed(ratioCell(tested.realized).value)} realised`;
  if (!expected || !own) return wordings(realized && joined(NO_EXPECTED, `${name} ${realized}`), NO_EXPECTED);

  const ratio = `${name} ${fixed(expected.informationRatio)}`;
  const forecast = expected.informationRatio === null ? ratio : `${ratio} expected`;
  const measure = measureText(result, method, point);
  const isMain = method === result.methods[0];
  const setting = isMain && point.target === undefined ? (impliedLambda(point) ?? settingText(point, method)) : "";
  // The level's own line has the main method's return and risk, so its hint keeps the reward.
  const isAtLevel = isMain && point.level !== undefined;
  // At the common level the risk goes without saying, which leaves room for the reward.
  const isLevelled = point.level !== undefined && isAtCommonSetting(result, method, point) && !point.levelsInReach;
  const mean = `expect ${percentage(own.mean)}`;
  const byReturn = isAtLevel
    ? []
    : returnWordings(result, method, point, ...wordings(realized && `${ratio}, ${realized}`, ratio));
  const levelled = wordings(
    realized && joined(mean, `${ratio}, ${realized}`),
    setting === "" && commonLambda(result) !== null && joined(mean, measure, ratio),
  );
  const byReward = wordings(
    seeksLowCvar(method) && cvarText(point),
    realized && isAtLevel && joined(setting, measure, `${ratio}, ${realized}`),
    realized && joined(measure, `${forecast}, ${realized}`),
    realized && !isMain && joined(measure, `${ratio}, ${realized}`),
    joined(setting, measure, forecast),
    isAtLevel && joined(setting, measure, ratio),
    isAtLevel && joined(setting, ratio),
    joined(measure, forecast),
    joined(measure, ratio),
    forecast,
    ratio,
  );
  const usual = byReturn.length > 0 ? [...(isLevelled ? levelled : []), ...byReturn, mean] : byReward;
  // Beside two bases, a doubt would have to say which one it is of.
  const doubt = isMain && doubtText(result, method);
  return beliefWordings(result, method, point) ?? usual.map((figures) => joined(doubt, figures));
}

function methodWordings({ results: { optimize, backtest, simulate } }: WithResults, outcome: MethodOutcome): Wordings {
  const { estimate, tested, simulated = [] } = outcome;
  // A simulation knows the truth, so what it found matters more than the portfolio for the true moments.
  const lambda = optimize ? commonLambda(optimize) : simulate?.methods[0].points[0].lambda;
  const trials = simulated.flatMap(scoresOf);
  const trial = trials.find((point) => point.lambda === lambda) ?? trials.at(0);
  if (trial) return trialWordings(trial, settingText(trial, estimate));
  if (optimize && estimate) return expectedWordings(optimize, estimate, outcome);
  return wordings(
    backtest && tested && `${termsOf(backtest).shortRatio} ${cellText(ratioCell(tested.realized))} realised`,
  );
}

/** A variant that names no rule is told which one it runs. */
function withRule({ document }: WithResults, { path }: Located, { estimate }: MethodOutcome, all: Wordings): Wordings {
  const written = valueAt(document.value, path);
  const isUnsaid = path[0] === "compare" && typeof written === "object" && valueAt(written, ["rule"]) === undefined;
  if (!estimate || !isUnsaid || isFixedMix(estimate)) return all;
  return all.map((text) => joined(estimate.preset ?? estimate.rule, text));
}

/** A target is over the benchmark, which nothing else on its line says. */
function targetWordings(result: OptimizeResult, method: MethodResult, point: Point): Wordings | undefined {
  const { briefly } = termsOf(result, method);
  if (point.target === undefined || briefly === null) return undefined;
  const [{ expected }] = forecastsOf(result, method, point);
  const mean = percentage(expected?.mean);
  return [`target is over ${briefly} · expect ${mean} over it`, `expect ${mean} over ${briefly}`, `over ${briefly}`];
}

/** Rewards at different λ cannot be compared, so a setting shows what it does to return and risk. */
function pointWordings(result: OptimizeResult, method: MethodResult, point: Point, setting = ""): Wordings {
  const { expected, own, levelsInReach } = point;
  const mark = method.points.length > 1 && point === chosenPoint(method) ? "★ " : "";
  if (!expected || !own) return [mark + joined(setting, NO_EXPECTED), mark + setting];
  const ratio = `${termsOf(result).shortRatio} ${fixed(expected.informationRatio)}`;
  const moments = `expect ${percentage(own.mean)}, volatility ${percentage(own.volatility)}`;
  const usual =
    point.level === undefined
      ? [joined(moments, ratio), moments, `${ratio} expected`, ratio]
      : [...returnWordings(result, method, point, ratio), `expect ${percentage(own.mean)}`];
  const all = targetWordings(result, method, point) ?? beliefWordings(result, method, point)?.slice(-2) ?? usual;
  const lead = levelsInReach ? "out of reach" : (impliedLambda(point) ?? setting);
  const marked = all.map((figures) => mark + joined(lead, figures));
  const shortest =
    point.level === undefined
      ? []
      : [mark + (levelsInReach ? lead : `expect ${percentage(forecastsOf(result, method, point)[0].own?.mean)}`)];
  return [...marked, ...shortest, ...(point === chosenPoint(method) ? [] : [""])];
}

/** On a key that says how much risk to take, or on an item of its list. */
function settingWordings(analysis: WithResults, site: Located, outcome: MethodOutcome) {
  const { path, node, parent } = site;
  const { document, results } = analysis;
  const { estimate, simulated } = outcome;
  const isItem = typeof path.at(-1) === "number";
  const list = isItem ? parent?.node : node;
  const isItemized =
    list?.kind === "list" &&
    !list.alias &&
    (list.items.length <= SETTINGS_ON_A_LINE || /[\r\n]/.test(document.text.slice(...list.span)));
  // In a method on one line, a single setting would only repeat the method's own hint.
  if (isItem !== isItemized || (!isItem && path.length > 1 && isInFlow(site))) return undefined;

  const pick = <T extends Setting>(points: T[] = []) =>
    isItem ? listedPoint(analysis, path, points) : points.at(estimate?.chosen ?? 0);
  const [point, trial] = [pick(estimate?.points), pick(simulated)];
  const shown = trial ?? point;
  const isPicked = path.at(-1) === "lambda" && typeof valueAt(document.value, path) !== "number";
  const setting = shown && isPicked ? settingText(shown) : "";
  if (trial) return trialWordings(trial, setting);
  return results.optimize && estimate && point && pointWordings(results.optimize, estimate, point, setting);
}

function riskWordings({ riskFrontier }: MethodResult, point: Point): Wordings {
  const { tail } = point;
  const texts = tail && {
    cvar: cvarText(point),
    cdar: `CDaR ${percentage(tail.cdar)} in the window`,
    semivariance: `semideviation ${percentage(tail.semideviation)} in the window`,
    mad: undefined,
  };
  return wordings(riskFrontier && texts?.[riskFrontier.measure]);
}

/** The shares are of the variance of the portfolio's own return, which is not the risk over a benchmark. */
function budgetWordings({ groups, benchmark }: OptimizeResult, method: MethodResult, name: string): Wordings {
  const { riskContributions } = chosenPoint(method);
  const shares = (lookUp(groups, name) ?? [name]).flatMap((asset) => lookUp(riskContributions, asset) ?? []);
  if (shares.length === 0 || (method.objective === "excess" && !benchmark.isRiskless)) return [];
  const share = percentage(shares.reduce((sum, one) => sum + one));
  return [`bears ${share} of the risk`, `bears ${share}`];
}

/** On a key inside a method. It gives way to the method's own hint where the two share a line. */
function keyWordings(analysis: WithResults, site: Located, outcome: MethodOutcome, inner: KeyPath) {
  const { optimize } = analysis.results;
  const { estimate } = outcome;
  if (isSetting(inner[0]))
    return inner.length === 1 || typeof inner[1] === "number" ? settingWordings(analysis, site, outcome) : undefined;
  if (!optimize || !estimate) return undefined;
  if (pathIs(inner, "window")) return wordings(estimate.window && `${estimate.window.from} to ${estimate.window.to}`);
  if (pathIs(inner, "risk")) return riskWordings(estimate, comparedPoint(optimize, estimate));
  return pathIs(inner, "budgets", "*") ? budgetWordings(optimize, estimate, String(inner[1])) : undefined;
}

function backtestWordings(result: BacktestResult): Wordings {
  const [main] = result.methods;
  const { realized } = main;
  const ratio = termsOf(result).shortRatio;
  if (realized.isMeaningless) return ["all but equals the benchmark"];
  const forecast = main.expected && `${ratio} ${fixed(expectedRatio(main))} expected`;
  const earned = cellText(ratioCell(realized));
  return wordings(
    forecast && `${forecast}, ${earned} realised`,
    forecast && `${forecast}, ${fixed(realized.informationRatio)} realised`,
    `${ratio} ${earned} realised`,
  );
}

export function methodHint(analysis: WithResults, site: Located): Wordings | undefined {
  const { document, results } = analysis;
  const { optimize, backtest, simulate } = results;
  const { path } = site;
  const around = methodAround(analysis, path);
  if (around?.inner.length === 0)
    return withRule(analysis, site, around.outcome, methodWordings(analysis, around.outcome));
  const ofKey = around && keyWordings(analysis, site, around.outcome, around.inner);
  if (ofKey) return [...ofKey, ""];

  if (isSetting(path[0]) && (path.length === 1 || typeof path[1] === "number")) {
    const user = settingMethod(results, path[0]);
    return (
      user && settingWordings(analysis, site, user)?.map((text) => text && joined(!user.isMain && user.name, text))
    );
  }
  if (isAnswerSite(document, path)) {
    const main = outcomeOf(results, 0);
    return main && methodWordings(analysis, main);
  }
  const own = optimize && pathIs(path, "benchmark") && chosenPoint(optimize.methods[0]).own;
  if (own) {
    const figures = `return ${percentage(own.mean)}, volatility ${percentage(own.volatility)}`;
    return [`portfolio's own ${figures}`, `own ${figures}`];
  }
  if (backtest && pathIs(path, "backtest")) return backtestWordings(backtest);
  if (simulate && pathIs(path, "simulation"))
    return [`${count(simulate.runs, "run")} of ${count(simulate.periods, "period")}`];
  return undefined;
}
