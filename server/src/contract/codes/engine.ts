import { error, info, warning } from "./severities.js";

/** Faults in what a strategy asks for, and warnings on its results. */
export const ENGINE_CODES = {
  "unknown-name": error("No asset, group or series has that name. Names are case-sensitive."),
  "duplicate-name": error("One name stands for two things, or is listed twice."),
  "likely-percentage": error("A bare number is a fraction, so 10 means 1,000%."),
  "out-of-range": error("The number cannot hold for this key."),
  "wrong-size": error("A list or matrix does not have one entry for each asset."),
  "invalid-matrix": error(
    "A covariance or correlation matrix must be symmetric, with no negative variance in any direction.",
  ),
  "expression-syntax": error("A constraint or view cannot be read."),
  "missing-setting": error("What the strategy asks for needs a section or key that it lacks."),
  "incompatible-settings": error("Two settings make no sense together."),
  "unused-setting": warning("Nothing in the strategy uses this setting."),
  "weights-sum": warning("Weights do not add up to 100%. A small difference is a warning, and a large one an error."),
  "window-too-long": error("The data has fewer periods than the window or backtest needs."),
  "too-few-periods": error("The window is too short for this estimator or model."),
  "missing-values": error("A series that the strategy needs has a gap in the window."),
  "no-assets": error("No asset is left to hold."),
  "assets-left-out": warning("These assets lack a return or a market cap in the window, and are not held."),
  "periods-left-out": warning(
    "These periods lack a needed return and are not used. Where that is harmless, it is a notice.",
  ),
  "window-ends-early": warning(
    "Under data.missing: drop-period, an asset that has stopped ends the window for all, and may still be bought.",
  ),
  "outside-universe": warning(
    "A group or constraint names assets that cannot be held in this window. Their weights count as zero.",
  ),
  "more-assets-than-periods": warning("The sample covariance is singular, so some portfolios look riskless."),
  "no-maximum": error("With unlimited short sales and a singular covariance the reward grows without end."),
  "extreme-leverage": warning(
    "The positions add up to many times the capital, and rest on differences that the data barely measures.",
  ),
  "no-risk-to-share": error(
    "A rule that shares out risk needs a positive budget, and every long portfolio of its assets to have some risk.",
  ),
  "constraints-conflict": error("No portfolio meets the marked constraints together."),
  "constraint-not-honoured": warning(
    "This rule has fixed weights, which break a constraint. It serves as a baseline only.",
  ),
  "limits-outside-bootstrap": info(
    "Limits on risk, on the number of assets and on their least size apply to the final portfolio. The estimated figures leave them out.",
  ),
  "search-incomplete": info(
    "The search under maxAssets or minPosition used its whole budget. The portfolio meets every constraint; the message bounds what a better one could gain.",
  ),
  "search-exhausted": error("The search under maxAssets or minPosition found no portfolio within its budget."),
  "target-out-of-reach": error("No portfolio within the constraints has that mean."),
  "target-inefficient": warning("The target is below the mean of the minimum-variance portfolio, which has less risk."),
  "views-conflict": error("A view held with certainty cannot hold beside the others."),
  "no-estimation-risk": info(
    "Assumed moments are taken as true, so a resampling rule gives Markowitz's portfolio. The simulation is where the rules differ.",
  ),
  "bootstrap-unavailable": warning(
    "The rule has no portfolio on some resamples, so its figures are fitted ones, which are optimistic.",
  ),
  "path-approximate": warning(
    "Rounding broke the exact path, and portfolios are interpolated between separate solves.",
  ),
  "ill-conditioned": error("Rounding kept the solver from a portfolio that meets the constraints."),
  "serial-dependence": info(
    "More assets fail the Ljung–Box test than chance explains, so their returns may not be independent. A model can account for that.",
  ),
  "garch-fit": warning("A GARCH fit sits on a boundary or did not converge, so its parameters say little."),
  "redundant-regressor": warning("A regressor is constant or repeats others in this window, so its coefficient is 0."),
  "holding-sold": warning("A holding is outside the universe, so it is sold."),
  "no-price": error("Shares cannot be valued without a price."),
  "orders-past-limit": info("Whole shares cannot match the weights exactly, and leave a limit slightly passed."),
  "stale-price": warning("A price that the orders rest on is old."),
  "trades-as-weights": info("Without a price for every asset, trades are given as weights."),
  "backtest-fallback": warning("In some periods the rule had no solution and the fallback was held."),
  "backtest-ruin": warning(
    "The portfolio lost all of its capital in one period, and the test went on with new capital.",
  ),
  "mixed-figures": info("Some figures are of total returns and others of returns over the benchmark."),
  "means-over-cash": info(
    "Black–Litterman's means are over cash. They include its return only where the benchmark is a rate.",
  ),
  "cost-every-period": warning(
    "A trade must pay for its cost before the next one is due. `rebalance.every` sets that time.",
  ),
  "no-orders": info("The cash is too little to buy whole shares near the target weights."),
  "benchmark-not-explained": warning(
    "A factor model takes the part of the benchmark that its factors miss for each asset's own risk, and understates tracking errors.",
  ),
  "target-missed": info("Michaud's average of portfolios that each aim at the target has a lower mean than that."),
  "backtest-gaps": info("Some assets or returns were missing during the backtest."),
  "backtest-holdings": info("The backtest starts from the holdings, or from cash where they could not be valued then."),
  "estimate-unrealised": warning("The expected information ratio lies far outside what the backtest realised."),
  "expected-unavailable": warning(
    "The method could not be refitted on parts of its window, so it has in-sample figures only.",
  ),
  "better-method": info(
    "Another method has a clearly higher expected reward at the same λ. The fix makes it the main one.",
  ),
  "grid-too-short": warning("A clearly better ratio lies beyond the default grid of λ."),
  "choose-lambda": warning("With cash many values of λ have the same ratio, and differ only in risk."),
  "tracks-benchmark": warning("Beside a benchmark, a rule that seeks low risk seeks a low tracking error."),
  "ratio-meaningless": info(
    "The portfolio all but equals its benchmark, so its ratio divides one tiny number by another.",
  ),
  "ambiguous-number": warning("A bare number is a fraction, and this one is unusually large as such."),
  "riskless-asset": info(
    "A column of constant returns is treated as riskless: it is not shrunk, and takes no share of risk.",
  ),
  "limit-exceeded": error("The input is past a stated limit."),
  "run-deferred": info("The run would take long, so it waits for its command."),
  "engine-fault": error("A worker stopped or ran out of memory. The next run starts a new one."),
};
