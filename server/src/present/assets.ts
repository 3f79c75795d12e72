// What the results take each asset to be, and what a portfolio of them may lose.
import type { OptimizeResult, Point, Scored } from "../contract/results.js";
import { percent } from "../contract/wording.js";
import { type Column, figure, type Section, section, type Table, tabulate } from "./cells.js";
import { lookUp } from "./comparison.js";
import { periodNoun, termsOf } from "./phrases.js";

/** By the main method's covariances. An asset without risk has none. */
export function correlation({ methods: [{ moments }] }: OptimizeResult, a: string, b: string): number | null {
  const { covariance } = moments;
  const scale = Math.sqrt(covariance[a][a] * covariance[b][b]);
  return scale > 1e-14 ? covariance[a][b] / scale : null;
}

export const correlationTable = (result: OptimizeResult, assets: readonly string[]): Table =>
  tabulate(assets, [
    ["asset", (asset) => asset],
    ...assets.map((b): Column<string> => [b, (a) => figure(correlation(result, a, b), "ratio")]),
  ]);

export function assetsSection(result: OptimizeResult): Section | undefined {
  const { assets, assetFigures, basis, window, prior, methods } = result;
  const [method] = methods;
  const { against } = termsOf(result, method);
  const assumed = window ? "as assumed, or else from the data" : "as assumed";
  return section(
    "assets",
    "The assets",
    tabulate(assets, [
      ["asset", (asset) => asset],
      ["mean", (asset) => figure(assetFigures[asset].mean, "percent")],
      ["volatility", (asset) => figure(assetFigures[asset].volatility, "percent")],
      ["prior mean", (asset) => figure(lookUp(prior?.mean, asset), "percent")],
      [
        against === null ? "estimate" : `estimate over ${against}`,
        (asset) => figure(lookUp(method.moments.mean, asset), "percent"),
      ],
    ]),
    `Mean and volatility are ${basis === "assumptions" ? assumed : "each asset's own, in the data"}.`,
    prior && methods.every((each) => termsOf(result, each).against !== null) && `The prior mean is over ${against}.`,
    `The last column is the mean that ${method.name} works from.`,
  );
}

export const leftOutSection = ({ leftOut }: OptimizeResult): Section | undefined =>
  section(
    "left-out",
    "Left out",
    tabulate(leftOut, [
      ["asset", ({ asset }) => asset],
      ["why", ({ reason }) => reason],
    ]),
  );

const LOSSES: [string, (portfolio: Scored) => number | null | undefined][] = [
  ["CVaR, expected", ({ expected }) => expected?.cvar],
  ["CVaR, in the window", ({ tail }) => tail?.cvar],
  ["VaR, in the window", ({ tail }) => tail?.var],
  ["CDaR, in the window", ({ tail }) => tail?.cdar],
  ["semideviation, in the window", ({ tail }) => tail?.semideviation],
];

export function lossesSection(result: OptimizeResult, point: Point): Section | undefined {
  if (!point.tail) return undefined;
  const { confidence } = point.tail;
  const now = result.current?.tail?.confidence === confidence ? result.current : undefined;
  const worst = `the worst ${percent(1 - confidence)}`;
  return section(
    "tail",
    "Losses in bad times",
    tabulate(LOSSES, [
      ["measure", ([name]) => name],
      now && ["now", ([, of]) => figure(of(now), "percent")],
      [now ? "proposed" : "loss", ([, of]) => figure(of(point) ?? null, "percent")],
    ]),
    `In ${worst} of ${periodNoun(result)}s, VaR is the least loss and CVaR the mean loss.`,
    `CDaR is the mean of ${worst} of drawdowns. The semideviation is yearly, and counts only returns below the mean.`,
    result.basis === "assumptions"
      ? "The window's returns are shifted and scaled to your assumptions."
      : point.expected && "The expected CVaR is from periods that the method did not see, so plan on that one.",
  );
}
