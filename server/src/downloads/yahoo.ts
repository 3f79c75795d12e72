import { currencyCode } from "../data/parse/currencies.js";
import { valueAt } from "../strategy/syntax/schema.js";
import { isDay, jsonOf, type Provider, TickerFault, unexpected } from "./provider.js";

/** Yahoo keeps prices in single precision, so further digits are noise. */
const DIGITS = 7;
const DAY_SECONDS = 86_400;

/** The reply's `gmtoffset` is today's, so only the zone's name dates rows rightly across a change of the clocks. */
function calendarOf(timeZone: unknown): Intl.DateTimeFormat | undefined {
  try {
    // Swedish writes dates as YYYY-MM-DD.
    return typeof timeZone === "string" ? new Intl.DateTimeFormat("sv", { timeZone }) : undefined;
  } catch {
    return undefined;
  }
}

export const yahoo: Provider = {
  name: "Yahoo Finance",
  origin: "https://query2.finance.yahoo.com",
  holds: "Prices adjusted for splits and dividends",
  sent: "the tickers",
  terms: "Its service is unofficial, and for personal use only.",

  path(ticker) {
    const tomorrow = Math.floor(Date.now() / 1000) + DAY_SECONDS;
    return `/v8/finance/chart/${encodeURIComponent(ticker)}?period1=0&period2=${tomorrow}&interval=1d&events=div%7Csplit`;
  },

  read(reply, ticker) {
    const chart = valueAt(jsonOf(reply), ["chart"]);
    const refusal = valueAt(chart, ["error", "description"]);
    if (typeof refusal === "string") {
      const advice = "Check its spelling there, such as BRK-B, or VOD.L for London.";
      throw new TickerFault(`Yahoo Finance says “${refusal.slice(0, 200)}”. ${advice}`);
    }
    const field = (...path: (string | number)[]) => valueAt(chart, ["result", 0, ...path]);
    if (reply.status !== 200 || !field("meta")) throw unexpected(reply);
    const [times, prices] = [field("timestamp"), field("indicators", "adjclose", 0, "adjclose")];
    if (!Array.isArray(times)) throw new TickerFault("Yahoo Finance has no prices for it. Check the ticker.");
    const isDaily = (field("meta", "dataGranularity") ?? "1d") === "1d";
    const calendar = calendarOf(field("meta", "exchangeTimezoneName"));
    if (!Array.isArray(prices) || prices.length !== times.length || !isDaily || !calendar)
      throw new TickerFault("The reply lacks daily adjusted prices, or their time zone. Try another provider.");

    const byDay = new Map<string, number>();
    for (const [row, time] of times.entries()) {
      if (prices[row] === null) continue;
      const day = Number.isInteger(time) && Math.abs(time) < 1e11 ? calendar.format(1000 * time) : "";
      if (!isDay(day) || !Number.isFinite(prices[row])) throw unexpected(reply);
      // The latest trade may repeat the last day, and is then the later price.
      byDay.set(day, Number(prices[row].toPrecision(DIGITS)));
    }
    const currency = field("meta", "currency");
    const isCode = typeof currency === "string" && /^[a-z]{3}$/i.test(currency);
    return { name: ticker, currency: isCode ? currencyCode(currency) : undefined, byDay };
  },
};
