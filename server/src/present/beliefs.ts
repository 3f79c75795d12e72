// What the user has stated, beside what history supports. Theirs always leads, and each is named.
import { fixed, signed } from "../contract/format.js";
import type { Expected, Figures, MethodResult, OptimizeResult, Own, Scored } from "../contract/results.js";
import { listOf } from "../contract/wording.js";
import { type Column, figure, type Section, section, tabulate } from "./cells.js";
import { chosenPoint, type Compared, comparedPortfolios, lookUp } from "./comparison.js";
import { holdingOf, weightCell } from "./weights.js";

export const BY_HISTORY = "by history";

const CONDITIONS = { views: "if your views hold", equilibrium: "at equilibrium", prior: "under your prior" };

/** What `ifViewsHold` rests on. */
export const beliefName = ({ belief = "views" }: MethodResult): string => CONDITIONS[belief];

/** What `expected`, `own` and the projection rest on. */
export const basisName = ({ basis }: OptimizeResult): string =>
  basis === "assumptions" ? "on your assumptions" : BY_HISTORY;

/** A portfolio's figures on one basis. */
export interface Forecast {
  basis: string;
  own?: Own | null;
  /** Of the objective's returns. */
  expected?: (Figures & Partial<Expected>) | null;
}

/** One forecast, or two where the user has stated a belief. */
export function forecastsOf(result: OptimizeResult, method: MethodResult, scored: Scored): Forecast[] {
  const { expected, own, ifViewsHold, ownIfViewsHold, byHistory } = scored;
  return [
    ...(ifViewsHold ? [{ basis: beliefName(method), own: ownIfViewsHold, expected: ifViewsHold }] : []),
    { basis: basisName(result), own, expected },
    ...(byHistory ? [{ basis: BY_HISTORY, own: byHistory }] : []),
  ];
}

export function sensitivityText({ sensitivity }: MethodResult, asset: string): string | undefined {
  const move = lookUp(sensitivity, asset);
  if (move === undefined) return undefined;
  const change = Math.abs(move) < 0.0005 ? "would not move" : `would move by ${signed(fixed(100 * move, 1))} points`;
  return `With a mean one point higher, the weight of ${asset} ${change}.`;
}

/** The assumed means as they are used. The assets whose weights hang most on their own means come first. */
export function meansSection({ basis, methods: [main], assetFigures }: OptimizeResult): Section | undefined {
  const { weights } = chosenPoint(main);
  const moveOf = (asset: string) => lookUp(main.sensitivity, asset);
  const assets = Object.keys(basis === "assumptions" ? assetFigures : {});
  return section(
    "means",
    "The assumed means, arithmetic and a year",
    tabulate(
      assets.sort((a, b) => Math.abs(moveOf(b) ?? 0) - Math.abs(moveOf(a) ?? 0)),
      [
        ["asset", (asset) => asset],
        ["mean", (asset) => figure(assetFigures[asset].mean, "percent")],
        ["volatility", (asset) => figure(assetFigures[asset].volatility, "percent")],
        ["weight", (asset) => weightCell(holdingOf(weights, asset))],
        ["if its mean is a point higher", (asset) => figure(moveOf(asset), "signedPercent")],
      ],
    ),
    main.sensitivity && "Set assumptions.uncertainty to allow for errors in the means.",
  );
}

export function viewsSection({ methods }: OptimizeResult): Section | undefined {
  const users = methods.filter(({ views }) => views?.length);
  return section(
    "views",
    "Views",
    tabulate(users[0]?.views ?? [], [
      ["view", ({ text }) => text],
      ["equilibrium", ({ equilibrium }) => figure(equilibrium, "finePercent")],
      ["posterior", ({ posterior }) => figure(posterior, "finePercent")],
    ]),
    users.length < methods.length && `They count only in ${listOf(users.map(({ name }) => name))}.`,
  );
}

/** Of the holdings and each fixed mix, unless `portfolios` says which. */
export function impliedReturnsSection(
  result: OptimizeResult,
  portfolios: Compared[] = comparedPortfolios(result),
): Section | undefined {
  const implying = portfolios.filter(({ scored }) => scored.impliedReturns);
  const assets = [...new Set(implying.flatMap(({ scored }) => Object.keys(scored.impliedReturns ?? {})))];
  return section(
    "implied-returns",
    "The returns that would make each portfolio the best",
    tabulate(assets, [
      ["asset", (asset) => asset],
      ["stated", (asset) => figure(lookUp(result.assetFigures, asset)?.mean, "percent")],
      ...implying.map(({ name, scored }): Column<string> => [
        name,
        (asset) => figure(lookUp(scored.impliedReturns, asset), "percent"),
      ]),
    ]),
    "Above the stated mean, the portfolio holds more of the asset than your assumptions support.",
  );
}
