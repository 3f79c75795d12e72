// The one way in which a portfolio is scored, whoever chose it.
import { type Account, type Costs, trade } from "../account/account.js";
import type { WindowData } from "../estimators/window.js";
import { dot } from "../numerics/dense.js";
import { type Forecast, withRatio } from "./expected/forecast.js";
import type { Candidate, Outlook } from "./outlook/outlook.js";
import { weightsByName } from "./window/selection.js";

/** Costs stay apart from the forecast, so that nothing subtracts one and adds it back. */
export interface Score {
  candidate: Candidate;
  forecast: Forecast;
  /** Of the move from the account, once, as a share of the wealth. */
  tradeCost: number;
  /** Per period. */
  fee: number;
}

export function score(
  candidate: Candidate,
  outlook: Outlook,
  { assets, fees }: WindowData,
  from: Account | undefined,
  costs: Costs,
): Score {
  const { weights } = candidate;
  return {
    candidate,
    forecast: outlook.forecast(candidate),
    tradeCost: from && costs.costs ? trade(from, weightsByName(weights, assets), costs).cost : 0,
    fee: fees ? dot(weights, fees) : 0,
  };
}

/** The forecast after the fee, and after the cost of the trades where that is spread over some `periods`. */
export function netForecast(
  { forecast: { own, excess }, tradeCost, fee }: Omit<Score, "candidate">,
  periods = Infinity,
): Forecast {
  const charge = fee + tradeCost / periods;
  return withRatio({ ...own, mean: own.mean - charge }, { ...excess, mean: excess.mean - charge });
}
