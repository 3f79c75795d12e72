// Which series of the data a broker's position is. Brokers and vendors spell one ticker in several ways.
import { fold, groupBy } from "../data/grid.js";
import type { Position } from "../data/positions/model.js";

const ISIN = /(?<![A-Z\d])[A-Z]{2}[A-Z\d]{9}\d(?![A-Z\d])/;
/** Vendors add these to a ticker. None of them is also the letter of a class of shares. */
const EXCHANGE =
  /([._ ](US|UK|L|LN|DE|GY|AS|NA|PA|FP|MI|MC|BR|SW|ST|CO|OL|HE|TO|AX|HK|T|NS|SI)([._ ](D|W|M|EQUITY))?|:X[A-Z]{3})$|^[A-Z]{3,8}:/;
const LEGAL_FORM = /(\s+(inc|corp|corporation|co|plc|ltd|n\.?v|ag|s\.?a|se|holdings?|com|common stock)\.?)+$/i;

/** BRK.B, BRK-B, BRK/B and BRK B are one. */
export const spelling = (symbol: string): string => symbol.replace(/(?<=\w)[-./ _](?=\w)/g, ".");

const ticker = (symbol: string) => spelling(symbol.toUpperCase());
const withoutExchange = (symbol: string) => ticker(symbol.toUpperCase().replace(EXCHANGE, ""));
const company = (name: string) => fold(name.slice(0, 200).replace(LEGAL_FORM, ""));

/** What a position is called where no series matches. */
export const nameOf = ({ symbol, description }: Position): string =>
  symbol === "" || ISIN.test(symbol) ? description || symbol : symbol;

export interface Match {
  series: string;
  /** More than case and punctuation differs, so the user should see the match. */
  isLoose: boolean;
}

/** A position that two series fit equally well matches neither. */
export function matcher(
  series: Iterable<string>,
): (position: Pick<Position, "symbol" | "description">) => Match | undefined {
  const names = [...series];
  const [byName, byTicker, byIsin, byBareTicker, byCompany] = [
    (name: string) => name,
    ticker,
    (name: string) => ISIN.exec(name.toUpperCase())?.[0] ?? "",
    withoutExchange,
    company,
  ].map((keyOf) => groupBy(names, keyOf));
  return ({ symbol, description }) => {
    const hasExchange = withoutExchange(symbol) !== ticker(symbol);
    const tries = [
      [byName, symbol, false],
      [byTicker, ticker(symbol), false],
      [byIsin, ISIN.exec(symbol)?.[0] ?? "", false],
      // Two different exchanges are two listings, with prices of their own.
      [hasExchange ? byTicker : byBareTicker, withoutExchange(symbol), true],
      // Two classes of shares have one company, so a ticker is never passed over for its name.
      [byCompany, symbol === "" || ISIN.test(symbol) ? company(description) : "", true],
      [byName, description, true],
    ] as const;
    const [among, key, isLoose] = tries.find(([index, key]) => key !== "" && index.has(key)) ?? [];
    const found = among?.get(key ?? "") ?? [];
    return found.length === 1 ? { series: found[0], isLoose: isLoose === true } : undefined;
  };
}
