import { error, info, warning } from "./severities.js";

/** Faults and warnings about an account: its positions, currencies and orders. */
export const ACCOUNT_CODES = {
  "bad-positions": error("The file is no table of positions, or a row lacks its symbol or its quantity."),
  "positions-read": info("How the broker's file was understood: its accounts, its cash, and names that were matched."),
  "positions-total": warning("The broker's file does not add up, so there are no orders. Check the row that is named."),
  "same-price": warning("A position without a series has the price of one. If they are one, set `holdings.names`."),
  "price-mismatch": warning(
    "The data's price is far from the broker's. Update it, and check its listing and currency.",
  ),
  "unknown-currency": error("A currency is written as its three-letter code, such as USD. GBp is pence."),
  "no-exchange-rate": error("A source cannot be converted. Add a dated series such as EURUSD to `data.exchangeRates`."),
  "exchange-rate-gaps": warning("A converted series has no return in periods without an exchange rate. Add the rates."),
  "currency-converted": info(
    "A sign or a header shows a series' currency, which is converted. `currency` overrides it.",
  ),
  "mixed-currencies": warning("The data is in several currencies, so there are no orders. Set `data.exchangeRates`."),
  "currency-assumed": warning(
    "The orders take a currency for granted that a source does not state. Set its `currency`.",
  ),
  "orders-off-target": warning("The orders leave a weight far from its target. Set `holdings.fractional`, if you can."),
  "orders-too-small": info("An order that would be under `holdings.minOrder` is left out."),
  "cash-short": warning("An account cannot sell enough to pay its debt or a withdrawal."),
  "no-cost-basis": warning("The file has no cost for something that is sold, so the estimate of tax leaves it out."),
  "holding-kept": info("Under `others: keep`, a holding outside the universe is neither bought nor sold."),
  "kept-past-limit": warning("A kept holding is past a limit on its weight. Let it be traded to meet the limit."),
  "holding-without-history": warning("The figures leave out a holding that has too few returns. Add its prices."),
  "history-extended": info("An asset lacks part of the window, and its estimates borrow from the older assets."),
  "holdings-past-limit": info("The holdings break a limit, which is the only reason to trade."),
  "current-not-scored": warning("The method's estimates cannot be made for the holdings, which so have no figures."),
  "no-projection": warning("A projection needs expected figures and a starting wealth."),
};
