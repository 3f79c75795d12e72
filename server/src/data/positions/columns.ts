// Which column of a table of positions says what, by the words that brokers head them with.
import type { Strategy } from "../../generated/strategy.js";
import { fold } from "../grid.js";
import { currencyCode, currencyInHeader, isCurrencyColumn, withoutCurrency } from "../parse/currencies.js";
import { isNumber } from "../parse/numbers.js";

/** Each in order of preference. */
const WORDS = {
  symbol: [
    /^(symbol|symbool|simbolo|symbole|ticker|tickersymbol|(stock|security)symbol|financialinstrument|epic|kortnamn)(isin|cusip)?$/,
    /^(code|codice|codeisin|stockcode|isin|cusip|securityid|wkn)$/,
  ],
  description: [
    /^(description|securitydescription|(investment|security|fund|instrument|company|holding)name|produ[ck]to?|produit|prodotto)$/,
    /^(name|naam|namn|navn|nom|nombre|nome|bezeichnung|security|instrument|(your)?investments?|holding|asset|stock|fund)$/,
  ],
  quantity: [
    /^(qty|quant|quantity|(noof|numberof)?(shares|units)(held|owned)?|position|anzahl|stuck(zahl|nom(inale)?)?|bestand|quantit[ea]|cantidad|quantidade|aantal|antall?|volym|ilosc)$/,
  ],
  price: [
    /^((last|share|close|closing|current|market|mark|unit)?price|last|mark|closing|nav|slotkoers|koers|(schluss|akt|aktueller)?kurs|cloture|cours|ultimo|precio(de)?|preco)$/,
  ],
  value: [
    /^((current|market|mkt|total|position|ending)(value|val)|netliq|marktwert|kurswert|marknadsvarde)$/,
    /^(value|balance|waarde|wert|valeur|valore?|montant|varde|wartosc)$/,
  ],
  localValue: [/^(localvalue|lokalewaarde|valorlocal|valeurlocale)$/],
  cost: [
    /^((total|adjusted)?cost(basis)?(total|money)?|book(cost|value)|purchasevalue|einstandswert|kaufwert|anschaffungswert)$/,
  ],
  unitCost: [
    /^((average|avg|unit)(cost|price|(entry|buy|purchase)price)(basis)?|cost(basis)?(price|(per)?share)|(purchase|buy|entry)price|pricepaid|einstandskurs|kaufkurs|pru|gav)$/,
  ],
  gain: [/^(unreali[sz]ed(gain(loss)?|[gp]l|pnl)|totalgain(lossdollar)?|gainloss)$/],
  accrued: [/^(accruedinterest|stuckzinsen)$/],
  multiplier: [/^(mult|multiplier|contractsize)$/],
  exchangeRate: [/^(fxrate(tobase)?|exchangerate|devisenkurs)$/],
  side: [/^(longshort|ls|side|direction|position(side|type|direction)|buysell|action|(transaction|trade)type)$/],
  kind: [/^((asset|security|instrument|product)(class|category|type)|sectype)$/],
  /** At some brokers this is Cash or Margin, and says how a position was paid for. */
  type: [/^(type|typ)$/],
  account: [
    /^((fund|client)?account(number|namenumber|no|id)|(konto|depot)nummer|plannumber)$/,
    /^(account|konto|rekening|depot)$/,
  ],
  accountName: [/^(account(nick)?name|planname)$/, /^account(type|registration)$/],
  date: [/^(date|datum|fecha|data|month|period|asofdate|reportdate)$/],
  acquired: [/^((trade|purchase|open|acquisition|acquired)date|date(acquired|purchased)|acquired|opened|kaufdatum)$/],
  detail: [/^(datadiscriminator|levelofdetail)$/],
};
type Kind = keyof typeof WORDS;
const KINDS = Object.keys(WORDS) as Kind[];

/** A list of trades has symbols and quantities too. */
const OF_TRADES = /^((settlement|settle|run|activity|order)(date|type|id)|(trade|transaction)id|proceeds|netamount)$/;
/** These head a list of open lots too, which tells what the lots are worth now, or what they cost. */
const OF_TRADES_OR_LOTS =
  /^((trade|transaction)(date|type|price)|action|buysell|datetime|commissions?(andfees)?|(time|tijd|uhrzeit|heure|hora|ora))$/;
const OF_LOTS = /^((current|last|market|mkt)(price|value|val)|mark|unreali[sz]ed.*|costbasis.*|purchaseprice)$/;

/** holdings.columns. */
export type NamedColumns = NonNullable<NonNullable<Strategy["holdings"]>["columns"]>;

export type Columns = Partial<Record<Kind | "currency", number>> & { headers: string[] };

/** "value in eur" as "value in EUR". The case of GBp carries a meaning. */
const withCapitalCode = (header: string) =>
  header.replace(
    /\b(in|en|em) ([a-z]{3})$/i,
    (_, word: string, code: string) => `${word.toLowerCase()} ${currencyCode(code)}`,
  );
export const currencyOf = (header = ""): string | undefined => currencyInHeader(withCapitalCode(header));

/** "Qty (Quantity)" goes by either word, but "Gain (%)" is no gain. */
function spellings(header: string): string[] {
  const bare = withoutCurrency(withCapitalCode(header));
  return [bare, ...(bare.includes("%") ? [] : bare.split(/[()]/, 2))].map(fold);
}

/** The header as it is written, or else but for its case and punctuation. */
export function columnNamed(name: string, headers: string[]): number {
  const exact = headers.indexOf(name.normalize("NFKC"));
  return exact >= 0 || fold(name) === "" ? exact : headers.map(fold).indexOf(fold(name.normalize("NFKC")));
}

/** "trades" for the header of a list of transactions, and undefined for a row that is no header. */
export function columnsOf(headers: string[], named: NamedColumns = {}): Columns | "trades" | undefined {
  if (headers.length < 2 || headers.some(isNumber)) return undefined;
  const words = headers.map(spellings);
  const all = (pattern: RegExp) => [...words.keys()].filter((i) => words[i].some((word) => pattern.test(word)));
  const given = Object.entries(named)
    .map(([kind, name]) => [kind, columnNamed(name, headers)] as const)
    .filter(([, index]) => index >= 0)
    .map(([kind, i]) => [kind === "cost" && all(WORDS.unitCost[0]).includes(i) ? "unitCost" : kind, i] as const);
  const found = (kind: Kind) => WORDS[kind].flatMap(all).filter((i) => given.every(([, index]) => index !== i));
  const columns: Columns = { headers, ...Object.fromEntries(KINDS.map((kind) => [kind, found(kind).at(0)])) };

  // Of two values, the one that names its currency is in the account's, and the other in the market's.
  const values = found("value");
  const inCurrency = values.find((i) => currencyOf(headers[i]));
  columns.value = inCurrency ?? columns.value;
  if (inCurrency !== undefined) columns.localValue ??= values.find((i) => i !== inCurrency);
  if (values.length > 0) columns.quantity ??= all(/^amount$/).at(0);
  const currency = words.findIndex(([word]) => isCurrencyColumn(word.replace(/^(market)?value/, "")));
  if (currency >= 0) columns.currency = currency;
  if (given.some(([kind]) => kind === "unitCost")) columns.cost = undefined;
  if (given.some(([kind]) => kind === "account")) columns.accountName = undefined;
  Object.assign(columns, Object.fromEntries(given));

  const { symbol, description, quantity, value } = columns;
  if ((symbol ?? description) === undefined || (quantity ?? value) === undefined) return undefined;
  const mayBeLots = given.length > 0 || all(OF_LOTS).length > 0;
  return all(OF_TRADES).length > 0 || (!mayBeLots && all(OF_TRADES_OR_LOTS).length > 0) ? "trades" : columns;
}
