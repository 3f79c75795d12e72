import { info, warning } from "./severities.js";

/** Warnings on levels of risk, forecasts, scenarios and signals. */
export const POLICY_CODES = {
  "level-out-of-reach": warning("No portfolio within the limits has that expected risk. The nearest is shown."),
  "level-needs-cash": warning("A rule without λ meets a level by holding cash. Without `cash` it stays as it is."),
  "corner-portfolio": warning("With no level of risk and no cap, most of the capital went to one asset or to bills."),
  "ceiling-not-target": info("A ceiling on risk holds in sample, and need not bind. A target sets the risk to expect."),
  "smoothed-returns": warning("Smoothed returns hide a part of the portfolio's risk. List them under `data.unsmooth`."),
  "forecasts-are-hindsight": warning("Today's forecasts were not known at the dates of a backtest, and flatter it."),
  "forecast-inferred": warning("A holding outside the universe has no stated mean, so one is inferred. State it."),
  "mix-moved": info("The main method is a fixed mix, and gives way to holdings that are kept or may not be sold."),
  "stress-estimated": info("An asset lacks returns in a span of history, so they are estimated from the others'."),
  "stress-partly-covered": warning("The data covers only a part of the span, so its loss may be understated."),
  "scores-missing": info("A missing score counts as the average score of its period."),
};
