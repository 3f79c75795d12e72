// Which series of the data a broker's position is. Brokers and vendors spell one ticker in several ways.
import { fold, groupBy } from "../data/grid.js";
import type { Position } from "../data/positions/model.js";
import { once } from "../numerics/once.js";

type Named = Pick<Position, "symbol" | "description">;

const ISIN = /(?<![A-Z\d])[A-Z]{2}[A-Z\d]{9}\d(?![A-Z\d])/;
/** The endings that vendors add to a ticker, by the currency of their exchange. None is the letter of a class of shares. */
const ENDINGS = {
  USD: "US",
  GBP: "L LN UK",
  EUR: "DE GY AS NA PA FP MI MC BR HE LS VI IR",
  CHF: "SW",
  SEK: "ST",
  DKK: "CO",
  NOK: "OL",
  PLN: "WA",
  CAD: "TO",
  AUD: "AX",
  NZD: "NZ",
  HKD: "HK",
  JPY: "T JP",
  CNY: "SS SZ",
  KRW: "KS",
  TWD: "TW",
  INR: "NS BO",
  SGD: "SI",
  BRL: "SA",
  MXN: "MX",
  ZAR: "JO",
};
const CURRENCIES = new Map(Object.entries(ENDINGS).flatMap(([code, all]) => all.split(" ").map((one) => [one, code])));
const ENDING = `(${[...CURRENCIES.keys()].join("|")})`;
const EXCHANGE = new RegExp(`([._ ]${ENDING}([._ ](D|W|M|EQUITY))?|:X[A-Z]{3})$|^[A-Z]{3,8}:`);
/** After a space an ending may be a word, as in "Bonds US", so that alone shows no currency. */
const LISTING = new RegExp(`^[A-Z\\d&/-]{1,12}(?:\\.[A-Z])?(?:\\.${ENDING}| ${ENDING} EQUITY|-(USD|EUR|GBP))$`);
const LEGAL_FORM = /(\s+(inc|corp|corporation|co|plc|ltd|n\.?v|ag|s\.?a|se|holdings?|com|common stock)\.?)+$/i;

/** The currency of the exchange that a ticker's ending names. */
export function currencyOfListing(name: string): string | undefined {
  const [, short, long, pair] = LISTING.exec(name.toUpperCase()) ?? [];
  return pair ?? CURRENCIES.get(short ?? long);
}

/** BRK.B, BRK-B, BRK/B and BRK B are one. */
export const spelling = (symbol: string): string => symbol.replace(/(?<=\w)[-./ _](?=\w)/g, ".");

const ticker = (symbol: string) => spelling(symbol.toUpperCase());
const withoutExchange = (symbol: string) => ticker(symbol.toUpperCase().replace(EXCHANGE, ""));
/** Some write BRKB for BRK.B, 700 for 0700, and BP. for BP. */
const plain = (symbol: string) => symbol.replace(/^0+(?=\d+$)|[./]$|(?<=[A-Z])\.(?=[A-C]$)/g, "");
const exchangeOf = (symbol: string) => EXCHANGE.exec(symbol.toUpperCase())?.[0].replace(/[._ ]/, "") ?? "";
const company = (name: string) => fold(name.slice(0, 200).replace(LEGAL_FORM, ""));
const isinIn = (name: string) => ISIN.exec(name.toUpperCase())?.[0] ?? "";

/** What a position is called where no series matches. */
export const nameOf = ({ symbol, description }: Named): string =>
  symbol === "" || ISIN.test(symbol) ? description || symbol : symbol;

export interface Match {
  series: string;
  /** More than case and punctuation differs, so the user should see the match. */
  isLoose: boolean;
}

interface Way {
  ofSeries(name: string): string;
  ofPosition(position: Named): string;
  isLoose: boolean;
}

const bySymbol = (key: (name: string) => string, isLoose: boolean, ofSeries = key): Way => ({
  ...{ ofSeries, isLoose },
  ofPosition: ({ symbol }) => key(symbol),
});
/** Two different exchanges are two listings, with prices of their own. */
const acrossEndings = (key: (bare: string) => string): Way[] => [
  bySymbol(
    (symbol) => (exchangeOf(symbol) ? key(withoutExchange(symbol)) : ""),
    true,
    (name) => key(ticker(name)),
  ),
  bySymbol(
    (symbol) => (exchangeOf(symbol) ? "" : key(ticker(symbol))),
    true,
    (name) => key(withoutExchange(name)),
  ),
];
/** Two classes of shares have one company, so a ticker is never passed over for its name. */
const withoutTicker = ({ symbol, description }: Named) => (symbol === "" || ISIN.test(symbol) ? description : "");

/** In order of preference. A position is a series if both give the same key, and that is not empty. */
const WAYS: Way[] = [
  bySymbol((name) => name, false),
  bySymbol(ticker, false),
  bySymbol(isinIn, false),
  ...acrossEndings((bare) => bare),
  ...acrossEndings(plain),
  bySymbol((name) => exchangeOf(name) && `${plain(withoutExchange(name))} ${exchangeOf(name)}`, true),
  { ofSeries: company, ofPosition: (position) => company(withoutTicker(position)), isLoose: true },
  { ofSeries: (name) => name, ofPosition: ({ description }) => description, isLoose: true },
  { ofSeries: ticker, ofPosition: (one) => /\(([A-Z.]{3,6})\)$/.exec(withoutTicker(one))?.[1] ?? "", isLoose: true },
];

/** A position that two series fit equally well matches neither. */
export function matcher(series: Iterable<string>): (position: Named) => Match | undefined {
  const names = [...series];
  const indexes = WAYS.map(({ ofSeries }) => groupBy(names, ofSeries));
  return (position) => {
    for (const [k, { ofPosition, isLoose }] of WAYS.entries()) {
      const key = ofPosition(position);
      const found = key === "" ? undefined : indexes[k].get(key);
      if (found) return found.length === 1 ? { series: found[0], isLoose } : undefined;
    }
    return undefined;
  };
}

/** Whether any of these positions may be the series, which can be asked before all series are known. */
export function mayBeHeld(positions: Named[]): (series: string) => boolean {
  const keys = WAYS.map(({ ofPosition }) => once(() => new Set(positions.map(ofPosition))));
  return (series) => WAYS.some(({ ofSeries }, k) => ofSeries(series) !== "" && keys[k]().has(ofSeries(series)));
}
