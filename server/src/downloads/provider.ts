// What every provider is, and what the readers of their replies share.
import { DownloadFault, type Reply } from "./request.js";

/** One column of a downloaded table. */
export interface Quotes {
  name: string;
  currency?: string;
  /** By the day on the exchange's own calendar, as YYYY-MM-DD. */
  byDay: Map<string, number>;
}

export interface Provider {
  name: string;
  origin: string;
  /** What its tables hold, what it is sent, and its terms: the user is told these. */
  holds: string;
  sent: string;
  terms: string;
  needsKey?: boolean;
  /** Tickers that have one path share one request. */
  path(ticker: string): string;
  read(reply: Reply, ticker: string): Quotes;
}

/** A fault of one ticker. The others are still tried, so that the user learns of all at once. */
export class TickerFault extends DownloadFault {}

const LONGEST_QUOTE = 200;

export const isDay = (text: string): boolean => /^\d{4}-\d\d-\d\d$/.test(text);

export function jsonOf({ body }: Reply): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    return undefined;
  }
}

/** For a reply in no known form. Providers send their limits and refusals as plain text, even with status 200. */
export function unexpected({ status, body }: Reply): DownloadFault {
  const text = body.toString("utf8", 0, LONGEST_QUOTE).trim();
  const what = text.startsWith("<") ? "a web page" : text === "" ? "empty" : `“${text.replace(/\s+/g, " ")}”`;
  return new DownloadFault(`The reply (status ${status}) is no history, but ${what}. Try later, or another provider.`);
}
