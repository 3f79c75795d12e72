// What a plot of the frontier holds: its curves and points, in terms that they can share.
import type { Figures, MethodResult, OptimizeResult, Point, Scored, Tail } from "../contract/results.js";
import { percent } from "../contract/wording.js";
import { beliefName, BY_HISTORY } from "./beliefs.js";
import { comparedPoint, expectedIn, HOLDINGS, isExcessOf, lookUp, type Moments } from "./comparison.js";
import { bySetting, IN_SAMPLE, periodNoun, pointName, termsOf } from "./phrases.js";
import { holdingsOf } from "./weights.js";

/** The portfolio that the plot is about. */
interface Subject {
  result: OptimizeResult;
  method: MethodResult;
  point: Point;
}

export interface Place {
  risk: number;
  mean: number;
}

export interface Spot extends Place {
  name: string;
  basis: string;
  role: "selected" | "step" | "rival" | "current" | "landmark" | "asset" | "curve";
  /** Written beside it. */
  label?: string;
  portfolio?: Omit<Subject, "result">;
}

export interface Curve {
  name: string;
  kind: "expected" | "textbook" | "market-line" | "without-cash";
  spots: Spot[];
}

export interface Scene {
  riskName: string;
  meanName: string;
  /** What the portfolios' places rest on. */
  basis: string;
  /** The method whose frontier the curves are. */
  owner: MethodResult;
  curves: Curve[];
  /** The most important first. */
  spots: Spot[];
  /** The selected portfolio on another basis: the textbook's, or history's beside assumptions. */
  otherwise?: Spot;
  assets: Spot[];
  /** The methods whose figures are in other terms, or missing. */
  absent: string[];
}

/** Where a portfolio of this method stands, if it can be shown in the plot's terms. */
type Locate = (portfolio: Scored, method: MethodResult) => Place | null | undefined;

export const TEXTBOOK = IN_SAMPLE.fitted.name;
const EXPECTED = "expected";
const ASSUMED = "assumed";

const placeOf = (moments?: Moments | null): Place | undefined =>
  moments ? { mean: moments.mean, risk: moments.volatility } : undefined;

const landmark = (name: string, basis: string, place?: Place | null): Spot[] =>
  place ? [{ ...place, name, label: name, basis, role: "landmark" }] : [];

function curve(kind: Curve["kind"], name: string, basis: string, places: readonly (Place | undefined)[]): Curve[] {
  const spots = places.flatMap((place): Spot[] => (place ? [{ ...place, name, basis, role: "curve" }] : []));
  return spots.length > 1 ? [{ name, kind, spots }] : [];
}

function portfolios({ result, method: selected, point: picked }: Subject, basis: string, locate: Locate) {
  const spotOf = (method: MethodResult, point: Point, role: Spot["role"]): Spot[] => {
    const place = locate(point, method);
    const label = role === "step" ? undefined : method.name;
    return place
      ? [{ ...place, name: pointName(method, point), basis, role, label, portfolio: { method, point } }]
      : [];
  };
  const others = result.methods.filter((method) => method !== selected);
  const rivals = others.map((method) => spotOf(method, comparedPoint(result, method), "rival"));
  const now = result.current && locate(result.current, result.methods[0]);
  return {
    basis,
    spots: [
      ...spotOf(selected, picked, "selected"),
      ...landmark(HOLDINGS, basis, now).map((spot): Spot => ({ ...spot, role: "current" })),
      ...rivals.flat(),
      ...selected.points.flatMap((point) => (point === picked ? [] : spotOf(selected, point, "step"))),
    ],
    absent: others.filter((_, i) => rivals[i].length === 0).map(({ name }) => name),
  };
}

const otherwise = ({ method, point }: Subject, basis: string, place?: Place | null): Spot | undefined =>
  place ? { ...place, name: pointName(method, point), basis, role: "landmark" } : undefined;

/** History's figures are of the portfolio's own return. Over a rate, the mean moves by that rate. */
function byHistory({ result, method, point: { byHistory, own, expected } }: Subject): Place | undefined {
  if (!byHistory || !own || !expected || termsOf(result, method).isActive) return undefined;
  return { mean: byHistory.mean - own.mean + expected.mean, risk: byHistory.volatility };
}

/** A method's frontier, which goes on through those of its portfolios that are bolder than its last step. */
function stepsOf({ frontier, points }: MethodResult): { fitted: Figures; expected: Figures | null }[] {
  if (!frontier) return bySetting(points);
  const highest = Math.max(...frontier.map(({ fitted }) => fitted.mean));
  const bolder = points.filter(({ fitted }) => fitted.mean > highest);
  return [...frontier, ...bolder.sort((a, b) => a.fitted.mean - b.fitted.mean)];
}

function meanVariance(subject: Subject): Scene {
  const { result, method, point } = subject;
  const terms = termsOf(result, method);
  const isAlike = (other: MethodResult) => isExcessOf(result, other) === isExcessOf(result, method);
  const isAssumed = result.basis === "assumptions";
  const fittedBasis = isAssumed ? ASSUMED : TEXTBOOK;
  const basis = point.expected && !isAssumed ? EXPECTED : fittedBasis;
  const locate: Locate = (portfolio, of) =>
    placeOf(point.expected ? expectedIn(result, method, portfolio, of) : isAlike(of) ? portfolio.fitted : null);

  // A rule with one portfolio is shown against the frontier of a method that has one.
  const candidates = [method, ...result.methods.filter(isAlike)];
  const owner = candidates.find(({ frontier, points }) => frontier ?? points.length > 1) ?? method;
  const steps = stepsOf(owner);
  const expected = steps.map((step) => placeOf(isAssumed ? (step.expected ?? step.fitted) : step.expected));
  const fitted = steps.map((step) => placeOf(step.fitted));
  const { tangency } = owner;
  const [cash, touched] = [tangency && { mean: tangency.cashMean, risk: 0 }, placeOf(tangency?.fitted)];
  const { spots, absent } = portfolios(subject, basis, locate);
  const { mean, covariance } = method.moments;
  const [expectedName, fittedName] = owner.belief
    ? [`Expected ${BY_HISTORY}`, `Textbook, ${beliefName(owner)}`]
    : [isAssumed ? "On your assumptions" : "Expected", "Textbook, in sample"];
  return {
    riskName: terms.risk,
    meanName: terms.mean,
    basis,
    owner,
    curves: [
      ...curve("expected", expectedName, basis, basis === TEXTBOOK ? [] : expected),
      ...curve("textbook", fittedName, TEXTBOOK, isAssumed ? [] : fitted),
      ...curve("market-line", "Capital market line", fittedBasis, [cash, touched]),
      ...curve("without-cash", "Without cash", fittedBasis, tangency?.frontier.map(placeOf) ?? []),
    ],
    spots: [...spots, ...landmark("Tangency", fittedBasis, touched), ...landmark("Cash", fittedBasis, cash)],
    otherwise:
      basis === EXPECTED
        ? otherwise(subject, TEXTBOOK, placeOf(point.fitted))
        : otherwise(subject, BY_HISTORY, byHistory(subject)),
    assets: holdingsOf([], point.weights).flatMap(({ asset }): Spot[] => {
      const variance = lookUp(lookUp(covariance, asset), asset);
      if (variance === undefined) return [];
      const place = { mean: mean[asset], risk: Math.sqrt(Math.max(0, variance)) };
      return [{ ...place, name: asset, label: asset, basis: fittedBasis, role: "asset" }];
    }),
    absent,
  };
}

type RiskFrontier = NonNullable<MethodResult["riskFrontier"]>;

const MEASURES: Record<RiskFrontier["measure"], { name(period: string, level: string): string; field?: keyof Tail }> = {
  cvar: { name: (period, level) => `CVaR of a ${period}${level}`, field: "cvar" },
  cdar: { name: (_, level) => `CDaR${level}`, field: "cdar" },
  semivariance: { name: () => "semideviation", field: "semideviation" },
  mad: { name: (period) => `mean absolute deviation of a ${period}` },
};

/** Only the CVaR has an expected figure, so the other measures are drawn in sample. */
function ownMeasure(subject: Subject, { measure, points }: RiskFrontier): Scene {
  const { result, method, point } = subject;
  const terms = termsOf(result, method);
  const { name, field } = MEASURES[measure];
  // Tail figures are of the portfolio's own return, and can be compared only at one confidence.
  const isComparable = ({ tail }: Scored) => !terms.isActive && tail?.confidence === point.tail?.confidence;
  const isAlike = (other: MethodResult) => isExcessOf(result, other) === isExcessOf(result, method);
  const inSample: Locate = (portfolio, of) => {
    const { fitted, tail } = portfolio;
    if (field && tail && isComparable(portfolio) && isAlike(of) && of.window?.from === method.window?.from)
      return { mean: fitted.mean, risk: tail[field] };
    return of === method ? points.find(({ mean }) => Math.abs(mean - fitted.mean) < 1e-6) : undefined;
  };
  const expected: Locate = (portfolio, of) => {
    const mean = expectedIn(result, method, portfolio, of)?.mean;
    const risk = portfolio.expected?.cvar;
    return mean !== undefined && risk != null && isComparable(portfolio) ? { mean, risk } : undefined;
  };
  const isExpected = measure === "cvar" && expected(point, method) !== undefined;
  return {
    riskName: name(periodNoun(result), point.tail ? `, at ${percent(point.tail.confidence)}` : ""),
    meanName: terms.mean,
    owner: method,
    curves: curve("textbook", "Textbook, in sample", TEXTBOOK, points),
    ...(isExpected ? portfolios(subject, EXPECTED, expected) : portfolios(subject, TEXTBOOK, inSample)),
    otherwise: otherwise(subject, TEXTBOOK, isExpected ? inSample(point, method) : null),
    assets: [],
  };
}

export const sceneOf = (subject: Subject): Scene =>
  subject.method.riskFrontier ? ownMeasure(subject, subject.method.riskFrontier) : meanVariance(subject);
