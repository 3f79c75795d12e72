// Which two currencies a series of exchange rates compares, by the names that central banks and vendors give it.
import { isCurrencyCode } from "./currencies.js";

/** The series says what `amount` units of `from` cost in `to`. */
export interface Pair {
  from: string;
  to: string;
  amount?: number;
}

const tableOf = (text: string) => new Map(text.split(/\s+/).map((entry) => entry.split(":") as [string, string]));

/** The Federal Reserve's two letters for a country. */
const FRED = tableOf(`US:USD EU:EUR UK:GBP AL:AUD NZ:NZD BZ:BRL CA:CAD CH:CNY DN:DKK HK:HKD IN:INR JP:JPY KO:KRW MA:MYR
  MX:MXN NO:NOK SD:SEK SF:ZAR SI:SGD SL:LKR SZ:CHF TA:TWD TH:THB`);
/** The market quotes these in dollars, and the dollar in all others. */
const QUOTED_IN_DOLLARS = /^(EUR|GBP|AUD|NZD)$/;

/** Each reads an upper-case name in one convention. */
const CONVENTIONS: [RegExp, (first: string, second: string) => Partial<Pair>][] = [
  // The ECB's EXR.D.USD.EUR.SP00.A, and the Bundesbank's BBEX3.D.USD.EUR.BB.AC.000.
  [/\b(?:EXR|BBEX3)\.[A-Z]\.([A-Z]{3})\.([A-Z]{3})\b/, (to, from) => ({ from, to })],
  [/^[DA]?EX([A-Z]{2})([A-Z]{2})$/, (to, from) => ({ from: FRED.get(from), to: FRED.get(to) })],
  // EURUSD, EUR/USD, Yahoo's EURUSD=X and the Bank of Canada's FXUSDCAD.
  [/^(?:FX[-_ ]?|\W)?([A-Z]{3})(?:[-/_. ]| TO | IN )?([A-Z]{3})(?![A-Z])/, (from, to) => ({ from, to })],
  [/^([A-Z]{3}) PER (?:1 )?([A-Z]{3})\b/, (to, from) => ({ from, to })],
  // The Reserve Bank of Australia's title, and its code.
  [/^(?:A\$1 ?= ?|FXR)([A-Z]{3})$/, (to) => ({ from: "AUD", to })],
  [/^([A-Z]{3})=X$/, (to) => ({ from: "USD", to })],
  // Refinitiv.
  [/^([A-Z]{3})=$/, (code) => (QUOTED_IN_DOLLARS.test(code) ? { from: code, to: "USD" } : { from: "USD", to: code })],
];

export function pairNamed(name: string): Pair | undefined {
  for (const [pattern, read] of CONVENTIONS) {
    const found = pattern.exec(name.slice(0, 300).toUpperCase());
    const { from, to } = found ? read(found[1], found[2]) : {};
    if (from && to && isCurrencyCode(from) && isCurrencyCode(to)) return { from, to };
  }
  return undefined;
}

/** The one currency in a name such as USD, "US dollar (USD)" or "100 JPY", and the amount that stands beside it. */
export function currencyAlone(name: string): { code: string; amount?: number } | undefined {
  const text = name.length === 3 ? name.toUpperCase() : name.slice(0, 300);
  const [found, ...others] = [...text.matchAll(/(?:\b(10*) ?)?(?<!\p{L})([A-Z]{3})(?!\p{L})(?: ?(10*)\b)?/gu)].filter(
    ([, , code]) => isCurrencyCode(code),
  );
  return found && others.length === 0
    ? { code: found[2], amount: Number(found[1] ?? found[3]) || undefined }
    : undefined;
}

/** Under a `base`, USD is dollars for one unit of it. "1 USD" and "100 JPY" are what that amount costs in it. */
export function pairWithBase(name: string, base: string): Pair | undefined {
  const { code, amount } = currencyAlone(name) ?? {};
  if (code === undefined || code === base) return undefined;
  return amount ? { from: code, to: base, amount } : { from: base, to: code };
}

/** Roughly what a dollar has cost in this century. It serves only to notice a rate that is upside down. */
const PER_DOLLAR = tableOf(`USD:1 EUR:0.85 GBP:0.65 CHF:1.1 CAD:1.25 AUD:1.35 NZD:1.5 SGD:1.45 ILS:3.8 PLN:3.6 BRL:3.2
  DKK:6.4 CNY:7 HKD:7.8 NOK:7.5 SEK:8.3 ZAR:11 MXN:15 CZK:23 TWD:31 THB:34 INR:60 JPY:115 HUF:260 KRW:1150`);

/** Whether a rate lies on the wrong side of 1, for two currencies that are far apart in value. */
export function isUpsideDown({ from, to }: Pair, rate: number): boolean {
  const usual = Math.log(Number(PER_DOLLAR.get(to)) / Number(PER_DOLLAR.get(from)));
  return Math.abs(usual) > 1 && Math.log(rate) / usual < -0.5;
}
