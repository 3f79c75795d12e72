import { info, warning } from "./severities.js";

/** Faults and warnings about an account: its positions, currencies and orders. */
export const ACCOUNT_CODES = {
  "holding-kept": info("Under `others: keep`, a holding outside the universe is neither bought nor sold."),
  "kept-past-limit": warning("A kept holding is past a limit on its weight. Let it be traded to meet the limit."),
  "holding-without-history": warning("The figures leave out a holding that has too few returns. Add its prices."),
  "history-extended": info("An asset lacks part of the window, and its estimates borrow from the older assets."),
  "current-not-scored": warning("The method's estimates cannot be made for the holdings, which so have no figures."),
  "no-projection": warning("A projection needs expected figures and a starting wealth."),
};
