// What the frontier plot holds: its curves and points, in terms that they can share.
import type { Figures, MethodResult, Point, Scored, Tail } from "../../server/src/contract/results.js";
import { percentTick } from "./parts/format.js";
import { GREY, INK, type Key, lineLook } from "./parts/palette.js";
import { bySetting, comparedPoint, expectedIn, holdingsOf, lookUp, periodName, pointName, termsOf } from "./reading.js";
import type { Selection } from "./selection.js";

export interface Place {
  risk: number;
  mean: number;
}

export interface Spot extends Place {
  name: string;
  basis: "expected" | "in sample" | "assumed";
  role: "selected" | "step" | "rival" | "current" | "landmark" | "asset" | "curve";
  color: string;
  /** Written beside it. */
  label?: string;
  portfolio?: { method: MethodResult; point: Point };
}

export interface Scene {
  riskName: string;
  meanName: string;
  curves: { key: Key; spots: Spot[] }[];
  /** The most important first. */
  spots: Spot[];
  /** What the selected portfolio promises in sample. */
  promise?: Spot;
  assets: Spot[];
  /** The methods whose figures are in other terms, or missing. */
  absent: string[];
}

/** Where a portfolio of this method stands, if it can be shown in the plot's terms. */
type Locate = (portfolio: Scored, method: MethodResult) => Place | null | undefined;

const PROMISED: Key = { name: "Promised (in sample)", shape: "line", color: GREY, dash: "4 3" };
const BY_VIEWS: Key = { ...PROMISED, name: "Promised by your views" };
const MARKET_LINE: Key = { name: "Capital market line", shape: "line", color: GREY, opacity: 0.45 };
const WITHOUT_CASH: Key = { name: "Without cash", shape: "line", color: GREY, dash: "1 3" };

const placeOf = ({ mean, volatility }: { mean: number; volatility: number }): Place => ({ mean, risk: volatility });

function curve(key: Key, basis: Spot["basis"], places: readonly (Place | null | undefined)[]): Scene["curves"] {
  const spots = places.flatMap((place): Spot[] =>
    place ? [{ mean: place.mean, risk: place.risk, name: key.name, basis, role: "curve", color: key.color }] : [],
  );
  return spots.length > 1 ? [{ key, spots }] : [];
}

function portfolios({ result, method: selected, point: picked }: Selection, basis: Spot["basis"], locate: Locate) {
  const spotOf = (method: MethodResult, point: Point, role: Spot["role"]): Spot[] => {
    const place = locate(point, method);
    const { color } = lineLook(result.methods.indexOf(method));
    const label = role === "step" ? undefined : method.name;
    return place
      ? [{ ...place, name: pointName(method, point), basis, role, color, label, portfolio: { method, point } }]
      : [];
  };
  const others = result.methods.filter((method) => method !== selected);
  const rivals = others.map((method) => spotOf(method, comparedPoint(result, method), "rival"));
  const now = result.current && locate(result.current, result.methods[0]);
  const current: Spot[] = now
    ? [{ ...now, name: "Your holdings now", label: "Now", basis, role: "current", color: INK }]
    : [];
  return {
    spots: [
      ...spotOf(selected, picked, "selected"),
      ...current,
      ...rivals.flat(),
      ...selected.points.flatMap((point) => (point === picked ? [] : spotOf(selected, point, "step"))),
    ],
    absent: others.filter((_, i) => rivals[i].length === 0).map(({ name }) => name),
  };
}

const promiseOf = ({ method, point }: Selection, place: Place): Spot => ({
  ...place,
  name: pointName(method, point),
  basis: "in sample",
  role: "landmark",
  color: GREY,
});

/** A method's frontier, which goes on through those of its portfolios that are bolder than its last step. */
function stepsOf({ frontier, points }: MethodResult): { fitted: Figures; expected: Figures | null }[] {
  if (!frontier) return bySetting(points);
  const highest = Math.max(...frontier.map(({ fitted }) => fitted.mean));
  const bolder = points.filter(({ fitted }) => fitted.mean > highest);
  return [...frontier, ...bolder.sort((a, b) => a.fitted.mean - b.fitted.mean)];
}

function meanVariance(selection: Selection): Scene {
  const { result, method, point } = selection;
  const terms = termsOf(result, method);
  const isAlike = (other: MethodResult) => termsOf(result, other).mean === terms.mean;
  const fittedBasis = result.window ? "in sample" : "assumed";
  const basis = result.window && point.expected ? "expected" : fittedBasis;
  const locate: Locate = (portfolio, of) => {
    const figures = basis === "expected" ? expectedIn(result, method, portfolio, of) : isAlike(of) && portfolio.fitted;
    return figures ? placeOf(figures) : null;
  };

  // A rule with one portfolio is shown against the frontier of a method that has one.
  const candidates = [method, ...result.methods.filter(isAlike)];
  const owner = candidates.find(({ frontier, points }) => frontier ?? points.length > 1) ?? method;
  const steps = stepsOf(owner);
  const { color } = lineLook(result.methods.indexOf(owner));
  const { tangency } = owner;
  const promised: Key = result.window
    ? point.ifViewsHold
      ? BY_VIEWS
      : PROMISED
    : { name: "Frontier", shape: "line", color };
  const landmark = (name: string, place: Place): Spot => ({
    ...place,
    name,
    label: name,
    basis: fittedBasis,
    role: "landmark",
    color: GREY,
  });
  const cash = tangency && { mean: tangency.cashMean, risk: 0 };
  const fitted = steps.map((step) => placeOf(step.fitted));
  const { spots, absent } = portfolios(selection, basis, locate);
  const { mean, covariance } = method.moments;
  return {
    riskName: terms.risk,
    meanName: terms.mean,
    curves: [
      ...curve(
        { name: "Expected", shape: "line", color },
        "expected",
        basis === "expected" ? steps.map(({ expected }) => expected && placeOf(expected)) : [],
      ),
      ...curve(promised, fittedBasis, fitted),
      ...curve(MARKET_LINE, fittedBasis, [cash, tangency && placeOf(tangency.fitted)]),
      ...curve(WITHOUT_CASH, fittedBasis, tangency?.frontier.map(placeOf) ?? []),
    ],
    spots: [...spots, ...(cash ? [landmark("Tangency", placeOf(tangency.fitted)), landmark("Cash", cash)] : [])],
    promise: basis === "expected" ? promiseOf(selection, placeOf(point.fitted)) : undefined,
    assets: holdingsOf([], point.weights).flatMap(({ asset }): Spot[] => {
      const variance = lookUp(lookUp(covariance, asset), asset);
      if (variance === undefined) return [];
      const place = { mean: mean[asset], risk: Math.sqrt(Math.max(0, variance)) };
      return [{ ...landmark(asset, place), role: "asset" }];
    }),
    absent,
  };
}

type RiskFrontier = NonNullable<MethodResult["riskFrontier"]>;

const MEASURES: Record<RiskFrontier["measure"], { name(period: string, level: string): string; field?: keyof Tail }> = {
  cvar: { name: (period, level) => `CVaR of a ${period}${level}`, field: "cvar" },
  cdar: { name: (_, level) => `CDaR${level}`, field: "cdar" },
  semivariance: { name: () => "Semideviation", field: "semideviation" },
  mad: { name: (period) => `Mean absolute deviation of a ${period}` },
};

/** Only the CVaR has an expected figure, so the other measures are drawn in sample. */
function ownMeasure(selection: Selection, { measure, points }: RiskFrontier): Scene {
  const { result, method, point } = selection;
  const terms = termsOf(result, method);
  const { name, field } = MEASURES[measure];
  // Tail figures are of the portfolio's own return, and can be compared only at one confidence.
  const isComparable = ({ tail }: Scored) => !terms.isActive && tail?.confidence === point.tail?.confidence;
  const isAlike = (other: MethodResult) => termsOf(result, other).mean === terms.mean;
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
  const promise = isExpected && inSample(point, method);
  return {
    riskName: name(periodName(result), point.tail ? `, at ${percentTick(point.tail.confidence)}` : ""),
    meanName: terms.mean,
    curves: curve(PROMISED, "in sample", points),
    ...(isExpected ? portfolios(selection, "expected", expected) : portfolios(selection, "in sample", inSample)),
    promise: promise ? promiseOf(selection, promise) : undefined,
    assets: [],
  };
}

export const sceneOf = (selection: Selection): Scene =>
  selection.method.riskFrontier ? ownMeasure(selection, selection.method.riskFrontier) : meanVariance(selection);
