import { error, info, warning } from "./severities.js";

/** Faults and warnings of the rules for tail risk and for sharing out risk. */
export const RISK_CODES = {
  "no-scenarios": error("This risk is measured in the returns of single periods, which assumptions do not give."),
  "no-minimum": error("The risk falls without limit as short sales grow."),
  "thin-tail": warning("The tail holds fewer than 5 periods."),
  "limits-moved-risk": info("The limits keep the assets from the shares of risk that the rule would give them."),
  "blend-moved": info("The members of a blend together break a limit, so it holds the nearest allowed portfolio."),
  "solver-unavailable": error("The linear solver's files are missing or cannot be loaded."),
  "solver-failed": error("A solver stopped without an answer."),
};
