// Hints on methods and their settings, and on the studies that test them.
import { chosenPoint, commonLambda, commonReward, comparedPoint } from "../../present/comparison.js";
import { fixed, percentage } from "../../contract/format.js";
import { cvarText, realizedText, settingText, termsFor, viewsCondition } from "../../present/phrases.js";
import type { BacktestResult, MethodResult, OptimizeResult, Point, SimulatedPoint } from "../../contract/results.js";
import { edgeVerdict } from "../../present/verdicts.js";
import { count, joined } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { valueAt } from "../../strategy/syntax/schema.js";
import { type Located, nodeAt } from "../../strategy/syntax/tree.js";
import { named, pathIs } from "../analysis.js";
import { isInFlow } from "../edits/layout.js";
import { NO_EXPECTED, simulatedText } from "../figures.js";
import { lambdaMethod, methodAround, type MethodOutcome, outcomeOf, type WithResults } from "../matching.js";
import { type Wordings, wordings } from "./wordings.js";

/** A longer list on one line gets one hint, since a hint on each item would push the line off the screen. */
const SETTINGS_ON_A_LINE = 3;

function trialWordings(trial: SimulatedPoint, setting = ""): Wordings {
  const short = trial.reward === null ? `mean ${percentage(trial.mean, 2)}` : `reward ${percentage(trial.reward, 2)}`;
  const long =
    trial.reward === null ? `${short}, volatility ${percentage(trial.volatility)}` : `reward ${simulatedText(trial)}`;
  return [joined(setting, `simulated ${long}`), joined(setting, `simulated ${short}`), short];
}

/** What history supports is never shown alone for a method with views, nor what the views promise. */
function viewWordings(ratio: string, method: MethodResult, { expected, ifViewsHold }: Point): Wordings | undefined {
  if (!ifViewsHold || !expected) return undefined;
  const [believed, seen] = [ifViewsHold, expected].map(({ informationRatio }) => fixed(informationRatio));
  return [
    `${ratio} ${believed} ${viewsCondition(method)}, ${seen} by history`,
    `${ratio} ${believed} views, ${seen} history`,
  ];
}

const seeksLowCvar = ({ riskFrontier }: MethodResult) => riskFrontier?.measure === "cvar";

/** What the main method seeks, so that the others can be held against it: a reward, or else a low risk. */
function measureText(result: OptimizeResult, method: MethodResult, { expected, own, tail }: Point): string {
  const [main] = result.methods;
  const reward = commonReward(result, method, expected, own);
  if (reward !== null) return `reward ${percentage(reward)}`;
  const isAlike = seeksLowCvar(main) && tail?.confidence === chosenPoint(main).tail?.confidence;
  return isAlike ? `CVaR ${percentage(expected?.cvar)}` : `volatility ${percentage(own?.volatility)}`;
}

function expectedWordings(result: OptimizeResult, method: MethodResult, { tested }: MethodOutcome): Wordings {
  const point = comparedPoint(result, method);
  const { expected, own } = point;
  const name = termsFor(result.benchmark).shortRatio;
  const realized = tested && `${realizedText(tested.realized, false)} realised`;
  if (!expected || !own) return wordings(realized && joined(NO_EXPECTED, `${name} ${realized}`), NO_EXPECTED);

  const ratio = `${name} ${fixed(expected.informationRatio)}`;
  const forecast = expected.informationRatio === null ? ratio : `${ratio} expected`;
  const measure = measureText(result, method, point);
  const isMain = method === result.methods[0];
  const setting = isMain && point.target === undefined ? settingText(point) : "";
  const usual = wordings(
    seeksLowCvar(method) && cvarText(point),
    realized && joined(measure, `${forecast}, ${realized}`),
    realized && !isMain && joined(measure, `${ratio}, ${realized}`),
    joined(setting, measure, forecast),
    joined(measure, forecast),
    joined(measure, ratio),
    forecast,
    ratio,
  );
  const doubt = isMain && edgeVerdict(result, method)?.short;
  return (viewWordings(name, method, point) ?? usual).map((figures) => joined(doubt, figures));
}

function methodWordings({ results: { optimize, backtest, simulate } }: WithResults, outcome: MethodOutcome): Wordings {
  const { estimate, tested, simulated = [] } = outcome;
  // A simulation knows the truth, so what it found matters more than the portfolio for the true moments.
  const lambda = optimize ? commonLambda(optimize) : simulate?.methods[0].points[0].lambda;
  const trial = simulated.find((point) => point.lambda === lambda) ?? simulated.at(0);
  const scored = trial?.target === undefined ? trial?.rewards?.find((at) => at.lambda === lambda) : undefined;
  if (trial) return trialWordings({ ...trial, ...scored }, settingText({ ...trial, ...scored }));
  if (optimize && estimate) return expectedWordings(optimize, estimate, outcome);
  return wordings(
    backtest && tested && `${termsFor(backtest.benchmark).shortRatio} ${realizedText(tested.realized)} realised`,
  );
}

/** Rewards at different λ cannot be compared, so a setting shows what it does to return and risk. */
function pointWordings(result: OptimizeResult, method: MethodResult, point: Point, setting = ""): Wordings {
  const { expected, own } = point;
  const name = termsFor(result.benchmark).shortRatio;
  const mark = method.points.length > 1 && point === chosenPoint(method) ? "★ " : "";
  if (!expected || !own) return [mark + joined(setting, NO_EXPECTED), mark + setting];
  const ratio = `${name} ${fixed(expected.informationRatio)}`;
  const moments = `expect ${percentage(own.mean)}, volatility ${percentage(own.volatility)}`;
  const all = viewWordings(name, method, point) ?? [joined(moments, ratio), moments, `${ratio} expected`, ratio];
  const marked = all.map((figures) => mark + joined(setting, figures));
  return point === chosenPoint(method) ? marked : [...marked, ""];
}

/** On `lambda` or `target`, or on an item of either. */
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

  const value = valueAt(document.value, path);
  const matches = ({ lambda }: { lambda: number | null }) => lambda !== null && lambda === value;
  // A target is written in many ways, but its method is matched by content, and so its position holds.
  const pick = <T extends { lambda: number | null }>(points: T[] = []) =>
    !isItem
      ? points.at(estimate?.chosen ?? 0)
      : path.at(-2) === "target"
        ? points.at(Number(path.at(-1)))
        : points.find(matches);
  const [point, trial] = [pick(estimate?.points), pick(simulated)];
  const shown = trial ?? point;
  const setting = shown && !isItem && typeof value !== "number" && shown.target === undefined ? settingText(shown) : "";
  if (trial) return trialWordings(trial, setting);
  return results.optimize && estimate && point && pointWordings(results.optimize, estimate, point, setting);
}

function riskWordings({ riskFrontier }: MethodResult, point: Point): Wordings {
  const { tail } = point;
  const texts = tail && {
    cvar: cvarText(point),
    cdar: `CDaR ${percentage(tail.cdar)} in-sample`,
    semivariance: `semideviation ${percentage(tail.semideviation)} in-sample`,
    mad: undefined,
  };
  return wordings(riskFrontier && texts?.[riskFrontier.measure]);
}

/** The shares are of the variance of the portfolio's own return, which is not the risk over a benchmark. */
function budgetWordings({ groups, benchmark }: OptimizeResult, method: MethodResult, name: string): Wordings {
  const { riskContributions } = chosenPoint(method);
  const shares = (named(groups, name) ?? [name]).flatMap((asset) => named(riskContributions, asset) ?? []);
  if (shares.length === 0 || (method.objective === "excess" && !benchmark.isRiskless)) return [];
  const share = percentage(shares.reduce((sum, one) => sum + one));
  return [`bears ${share} of the risk`, `bears ${share}`];
}

/** On a key inside a method. It gives way to the method's own hint where the two share a line. */
function keyWordings(analysis: WithResults, site: Located, outcome: MethodOutcome, inner: KeyPath) {
  const { optimize } = analysis.results;
  const { estimate } = outcome;
  if (inner[0] === "lambda" || inner[0] === "target")
    return inner.length === 1 || typeof inner[1] === "number" ? settingWordings(analysis, site, outcome) : undefined;
  if (!optimize || !estimate) return undefined;
  if (pathIs(inner, "window")) return wordings(estimate.window && `${estimate.window.from} to ${estimate.window.to}`);
  if (pathIs(inner, "risk")) return riskWordings(estimate, comparedPoint(optimize, estimate));
  return pathIs(inner, "budgets", "*") ? budgetWordings(optimize, estimate, String(inner[1])) : undefined;
}

function backtestWordings({ methods: [{ expected, realized }], benchmark }: BacktestResult): Wordings {
  const ratio = termsFor(benchmark).shortRatio;
  if (realized.isMeaningless) return ["all but equals the benchmark"];
  const forecast = expected && `${ratio} ${fixed(expected.informationRatio)} expected`;
  return wordings(
    forecast && `${forecast}, ${realizedText(realized)} realised`,
    forecast && `${forecast}, ${realizedText(realized, false)} realised`,
    `${ratio} ${realizedText(realized)} realised`,
  );
}

export function methodHint(analysis: WithResults, site: Located): Wordings | undefined {
  const { document, results } = analysis;
  const { optimize, backtest, simulate } = results;
  const { path } = site;
  const around = methodAround(analysis, path);
  if (around?.inner.length === 0) return methodWordings(analysis, around.outcome);
  const ofKey = around && keyWordings(analysis, site, around.outcome, around.inner);
  if (ofKey) return [...ofKey, ""];

  if (pathIs(path, "lambda") || (pathIs(path, "lambda", "*") && typeof path[1] === "number")) {
    const user = lambdaMethod(results);
    return (
      user && settingWordings(analysis, site, user)?.map((text) => text && joined(!user.isMain && user.name, text))
    );
  }
  // With no `method` line to stand on, the answer goes on the first section.
  if ((pathIs(path, "data") || pathIs(path, "assumptions")) && !nodeAt(document.root, ["method"])) {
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
