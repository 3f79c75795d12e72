// The currency that a cell or a header shows. A mark is a code, such as EUR, or a sign that may stand for several.

const CODES =
  "USD EUR GBP GBX GBp CHF JPY CAD AUD NZD SEK NOK DKK PLN CZK HUF CNY HKD SGD INR BRL MXN ZAR ZAc KRW TRY RUB ILS ILA TWD";
const SIGNS = new Map(
  Object.entries({
    $: "USD CAD AUD NZD HKD SGD MXN TWD ARS CLP COP",
    US$: "USD",
    C$: "CAD",
    CA$: "CAD",
    A$: "AUD",
    AU$: "AUD",
    NZ$: "NZD",
    HK$: "HKD",
    S$: "SGD",
    R$: "BRL",
    NT$: "TWD",
    "€": "EUR",
    "£": "GBP",
    "¥": "JPY CNY",
    "₹": "INR",
    "₩": "KRW",
    "₽": "RUB",
    "₺": "TRY",
    "₪": "ILS",
    zł: "PLN",
    Kč: "CZK",
    kr: "SEK NOK DKK ISK",
    "Fr.": "CHF",
    pence: "GBp",
  }).map(([sign, codes]) => [sign, codes.split(" ")]),
);
/** Exchanges quote in hundredths of these currencies. */
const HUNDREDTHS = new Map(Object.entries({ GBp: "GBP", ZAc: "ZAR", ILA: "ILS" }));

const MARK = `${CODES.replaceAll(" ", "|")}|[A-Z]{0,2}\\$|\\p{Sc}|zł|Kč|kr|Fr\\.|pence`;
const IN_CELL = new RegExp(`(?<!\\p{L})(${MARK})(?!\\p{L})`, "u");
/** Within a fund's name a currency says what it invests in, so only one in brackets or at the end counts. */
const IN_HEADER = new RegExp(`[([](?:in )?(${MARK}|p)[)\\]]|(?:\\s(?:in|en|em|i|w))?[\\s_/,-](${MARK})$`, "u");

/** The usual spelling of a code. GBp and GBP differ by a factor of 100, so case counts there. */
export function currencyCode(written: string): string {
  if (HUNDREDTHS.has(written)) return written;
  const code = written.toUpperCase();
  return code === "GBX" ? "GBp" : code === "ZAC" ? "ZAc" : code;
}

let knownCodes: Set<string> | undefined;

export const isCurrencyCode = (code: string): boolean =>
  (knownCodes ??= new Set([...HUNDREDTHS.keys(), "CNH", ...Intl.supportedValuesOf("currency")])).has(code);

/** The codes that a mark may stand for. */
export const codesOf = (mark: string): string[] => SIGNS.get(mark) ?? [mark];

function markOf(found: string | undefined): string | undefined {
  if (found === undefined) return undefined;
  const codes = codesOf(found === "p" ? "pence" : found);
  return codes.length === 1 ? currencyCode(codes[0]) : found;
}

/** The mark of a cell that holds nothing but a code or a sign. */
export const currencyNamed = (text: string): string | undefined =>
  SIGNS.has(text) || (/^[A-Z]{2}[A-Za-z]$/.test(text) && isCurrencyCode(currencyCode(text))) ? markOf(text) : undefined;

export const currencyInCell = (text: string): string | undefined =>
  markOf(IN_CELL.exec(text.slice(0, 60).normalize("NFKC"))?.[1]);

export function currencyInHeader(header: string): string | undefined {
  const found = IN_HEADER.exec(header.slice(-200));
  return markOf(found?.[1] ?? found?.[2]);
}

export const withoutCurrency = (header: string): string => header.slice(-200).replace(IN_HEADER, "");

/** For a header that `fold` has been applied to. */
export const isCurrencyColumn = (folded: string): boolean =>
  /^(currency(code|primary)?|ccy|curr?|crncy|curcdd?|wahrung|devise|valuta|divisa|moneda|moeda)$/.test(folded);

/** The whole currency that a code counts in, and how much of that one unit is. */
export function wholeCurrency(code: string): { code: string; scale: number } {
  const whole = HUNDREDTHS.get(code);
  return whole ? { code: whole, scale: 0.01 } : { code, scale: 1 };
}

/** Whether all of these marks may stand for one currency. */
export const mayBeOneCurrency = (marks: string[]): boolean =>
  marks.length === 0 || codesOf(marks[0]).some((code) => marks.every((mark) => codesOf(mark).includes(code)));
