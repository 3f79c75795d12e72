// Hovers on fitted time-series models.
import { isExcessOf, lookUp } from "../../present/comparison.js";
import { brief, fixed, percentage } from "../../contract/format.js";
import type { Fit, MethodResult, OptimizeResult } from "../../contract/results.js";
import { type Block, table } from "../prose.js";

/** Each term with its coefficient and standard error. The intercept is a return, so it is annual like any other. */
function termsOf({ terms, coefficients, standardErrors }: Fit, perYear: number): string[][] {
  return terms.map((term, i) => [
    term,
    ...[coefficients[i], standardErrors[i]].map((figure) =>
      i === 0 ? percentage(perYear * figure) : brief(figure, 3),
    ),
  ]);
}

const forecastOf = ({ forecast }: Fit, perYear: number): string[] => [
  percentage(forecast.mean * perYear),
  percentage(forecast.volatility * Math.sqrt(perYear)),
];

const unitsNote = (result: OptimizeResult, method: MethodResult): string =>
  `The model is of ${isExcessOf(result, method) ? "the return over the benchmark" : "the asset's own return"}. ` +
  "The intercept and the forecast for the next period are annual rates; a slope acts on one period's return.";

function garchText({ omega, alpha, beta }: NonNullable<Fit["garch"]>, perYear: number): string {
  const persistence = alpha + beta;
  const level =
    persistence < 0.999
      ? `Volatility returns to ${percentage(Math.sqrt((perYear * omega) / (1 - persistence)))} a year.`
      : "Volatility has no level to return to.";
  return `GARCH(1,1): α ${brief(alpha, 3)}, β ${brief(beta, 3)}. ${level}`;
}

/** One asset's model, under the first method that has one. */
export function fitProse(result: OptimizeResult, asset: string): Block[] {
  const method = result.methods.find(({ fits }) => lookUp(fits, asset));
  const fit = lookUp(method?.fits, asset);
  if (!method || !fit) return [];
  const perYear = result.periodsPerYear;
  const [mean, volatility] = forecastOf(fit, perYear);
  return [
    ...table([`model (${method.name})`, "coefficient", "standard error"], termsOf(fit, perYear)),
    fit.garch && garchText(fit.garch, perYear),
    `Forecast: mean ${mean}, volatility ${volatility}.`,
    unitsNote(result, method),
  ];
}

/** The model of each of `assets`, or of all. */
export function fitsProse(result: OptimizeResult, method: MethodResult, assets?: string[]): Block[] {
  const perYear = result.periodsPerYear;
  const rows = Object.entries(method.fits ?? {})
    .filter(([asset]) => !assets || assets.includes(asset))
    .map(([asset, fit]) => [
      asset,
      [
        ...termsOf(fit, perYear).map(([term, coefficient, error]) => `${term} ${coefficient} ± ${error}`),
        ...(fit.garch ? [`α ${fixed(fit.garch.alpha)}`, `β ${fixed(fit.garch.beta)}`] : []),
      ].join(", "),
      ...forecastOf(fit, perYear),
    ]);
  return [
    ...table(["asset", "coefficients ± standard errors", "forecast mean", "forecast volatility"], rows),
    rows.length > 0 && unitsNote(result, method),
  ];
}
