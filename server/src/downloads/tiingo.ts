import { valueAt } from "../strategy/syntax/schema.js";
import { isDay, jsonOf, type Provider, TickerFault, unexpected } from "./provider.js";
import { DownloadFault } from "./request.js";

export const KEY_VARIABLE = "TIINGO_API_KEY";
export const KEY_ADVICE = `Put your key from tiingo.com in ${KEY_VARIABLE}, or in the editor run “Set the Tiingo key”.`;

/** The reply names no currency. Listings are American, or Chinese with six digits, where B shares are not in yuan. */
function currencyOf(ticker: string): string {
  if (!/^\d{6}$/.test(ticker) || ticker.startsWith("900")) return "USD";
  return ticker.startsWith("20") ? "HKD" : "CNY";
}

export const tiingo: Provider = {
  name: "Tiingo",
  origin: "https://api.tiingo.com",
  holds: "Prices adjusted for splits and dividends",
  sent: "the tickers and your key",
  terms: "Its data is for your own use, and may not be passed on.",
  needsKey: true,

  // Without a start, only the last day comes.
  path: (ticker) => `/tiingo/daily/${encodeURIComponent(ticker)}/prices?startDate=1970-01-01`,

  read(reply, ticker) {
    const { status } = reply;
    const rows = jsonOf(reply);
    if (status === 401 || status === 403) throw new DownloadFault(`Tiingo refuses the key. ${KEY_ADVICE}`);
    if (status === 404)
      throw new TickerFault("Tiingo does not know it. It has American and Chinese listings, spelt like BRK-B.");
    if (status !== 200 || !Array.isArray(rows)) throw unexpected(reply);
    const byDay = new Map<string, number>();
    for (const row of rows) {
      const [day, price] = [String(valueAt(row, ["date"])).slice(0, 10), valueAt(row, ["adjClose"])];
      if (price === null) continue;
      if (!isDay(day) || typeof price !== "number") throw unexpected(reply);
      byDay.set(day, price);
    }
    return { name: ticker, currency: currencyOf(ticker), byDay };
  },
};
