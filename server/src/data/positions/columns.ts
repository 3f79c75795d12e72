// Which column of a table of positions says what, by the words that brokers head them with.
import { fold } from "../grid.js";
import { currencyCode, currencyInHeader, isCurrencyColumn, withoutCurrency } from "../parse/currencies.js";
import { isNumber } from "../parse/numbers.js";

/** Each in order of preference. */
const WORDS = {
  symbol: [
    /^(symbol|symbool|simbolo|symbole|ticker|tickersymbol|stocksymbol|financialinstrument|epic)(isin|cusip)?$/,
    /^(code|codice|codeisin|stockcode|isin|cusip|securityid|wkn)$/,
  ],
  description: [
    /^(description|securitydescription|(investment|security|fund|instrument|company)name|produ[ck]to?|produit|prodotto)$/,
    /^(name|naam|nom|nombre|bezeichnung|security|instrument|investment|holding|asset|stock|fund)$/,
  ],
  quantity: [
    /^(qty|quantity|(noof|numberof)?(shares|units)(held|owned)?|position|anzahl|stuck(zahl)?|bestand|quantit[ea]|cantidad|quantidade|aantal|antal|ilosc)$/,
  ],
  price: [
    /^((last|share|close|closing|current|market|mark|unit)?price|last|closing|nav|slotkoers|koers|schlusskurs|kurs|cloture|cours|ultimo|precio(de)?|preco)$/,
  ],
  value: [
    /^((current|market|mkt|total|position)(value|val)|marktwert|kurswert)$/,
    /^(value|balance|waarde|wert|valeur|valore?|montant|varde|wartosc)$/,
  ],
  localValue: [/^(localvalue|lokalewaarde|valorlocal|valeurlocale)$/],
  account: [/^((fund|client)?account(number|namenumber|no|id)?|konto(nummer)?|rekening|depot)$/, /^accountname$/],
  date: [/^(date|datum|fecha|data|month|period|asofdate|reportdate)$/],
  detail: [/^(datadiscriminator|levelofdetail)$/],
};
/** A list of trades has symbols and quantities too. */
const OF_TRADES =
  /^((trade|settlement|settle|run|activity|transaction|order)(date|type|id)|action|side|buysell|datetime|tradeprice|commissions?(andfees)?|(time|tijd|uhrzeit|heure|hora|ora))$/;

export type Columns = Partial<Record<keyof typeof WORDS | "currency", number>> & {
  headers: string[];
  /** As the header of the values states it. */
  valuesIn?: string;
  pricesIn?: string;
};

/** "value in eur" as "value in EUR". The case of GBp carries a meaning. */
const withCapitalCode = (header: string) =>
  header.replace(
    /\b(in|en|em) ([a-z]{3})$/i,
    (_, word: string, code: string) => `${word.toLowerCase()} ${currencyCode(code)}`,
  );
const currencyOf = (header: string) => currencyInHeader(withCapitalCode(header));

/** "Qty (Quantity)" goes by either word. */
function spellings(header: string): string[] {
  const bare = withoutCurrency(withCapitalCode(header));
  return [bare, ...bare.split(/[()]/, 2)].map(fold);
}

/** "trades" for the header of a list of transactions, and undefined for a row that is no header. */
export function columnsOf(headers: string[]): Columns | "trades" | undefined {
  if (headers.some(isNumber)) return undefined;
  const words = headers.map(spellings);
  const all = (pattern: RegExp) => [...words.keys()].filter((i) => words[i].some((word) => pattern.test(word)));
  const found = (kind: keyof typeof WORDS) => WORDS[kind].flatMap(all);
  const [symbol, description, price, account, detail, date] = (
    ["symbol", "description", "price", "account", "detail", "date"] as const
  ).map((kind) => found(kind).at(0));
  // Of two values, the one that names its currency is in the account's, and the other in the market's.
  const values = found("value");
  const named = values.find((i) => currencyOf(headers[i]));
  const [amount] = all(/^amount$/);
  const quantity = found("quantity").at(0) ?? (values.length > 0 ? amount : undefined);
  const value = named ?? values.at(0);
  if ((symbol ?? description) === undefined || (quantity ?? value) === undefined) return undefined;
  if (all(OF_TRADES).length > 0) return "trades";
  const currency = words.findIndex(([word]) => isCurrencyColumn(word));
  return {
    ...{ headers, symbol, description, quantity, price, value, account, detail, date },
    localValue: found("localValue").at(0) ?? (named === undefined ? undefined : values.find((i) => i !== named)),
    currency: currency < 0 ? undefined : currency,
    valuesIn: named === undefined ? undefined : currencyOf(headers[named]),
    pricesIn: price === undefined ? undefined : currencyOf(headers[price]),
  };
}
