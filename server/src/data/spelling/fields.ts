import { countOf, fold } from "../grid.js";

/** Headers that say what a column holds, not whose it is. Within a kind, the earlier word is preferred. */
const WORDS = {
  adjusted: `adjclose adjustedclose closeadj closeadjusted adjustedclosingprice adjclosingprice adjcloseprice
    adjustedcloseprice adjustedprice adjprice priceadj adjusted adjprc bereinigterschlusskurs schlusskursbereinigt
    adjschluss clotureajustee coursajuste cierreajustado cierreajus chiusuraaggiustata chiusuraagg fechamentoajustado
    調整後終値 수정종가 复权收盘价`,
  close: `close closelast closingprice closeprice priceclose closing officialclose pxlast pxclose trdprc1 prc dlyprc mthprc
    prccd prccm schlusskurs schluss schlusspreis cloture coursdecloture fermeture cierre preciodecierre chiusura
    prezzodichiusura fechamento fecho slot slotkoers zamkniecie kurszamkniecia stangningskurs slutkurs lukkekurs
    sluttkurs paatoskurssi kapanis закрытие 收盘 收盘价 終値 종가 last lastprice lasttrade ltp settle settlement pxsettle
    letzter zuletzt dernier derniercours ultimo ultimoprezzo laatste ostatnio senaste sidste siste viimeisin
    clot simdi terakhir`,
  price: `price nav navpershare netassetvalue unitprice kurs preis cours prix precio prezzo preco koers cena цена
    totreturnindexgrossdvds totalreturnindex pxmid mid rucknahmepreis anteilswert valeurliquidative`,
  return: `ret dlyret mthret return returns totalreturn simplereturn dailyreturn weeklyreturn monthlyreturn trt1m
    logreturn rendite rendement rendimiento rentabilidad rendimento retorno retx`,
  value:
    "value values obsvalue level indexlevel indexvalue indexstand rate yield wert valeur valor valore waarde wartosc",
  cap: "marketcap mktcap marketcapitalization marketcapitalisation curmktcap mcap dlycap mthcap marketvalue",
  shares: "shrout sharesoutstanding cshoc",
  delisting: "dlret",
  other: `open high low volume vol bid ask openprice highprice lowprice openingprice adjopen adjhigh adjlow adjvolume
    pxopen pxhigh pxlow pxvolume pxbid pxask totalvolume turnover trades vwap averageprice openint openinterest change
    change% %change chg %chg changepercent prevclose previousclose dividend dividends dividendamount divcash stocksplits
    splitcoefficient splitfactor capitalgains bidlo askhi openprc cfacpr cfacshr erster eroffnung eroffnungskurs hoch
    tief tageshoch tagestief volumen umsatz stuecke stucke ouverture ouv haut bas plushaut plusbas apertura maximo
    minimo %var var% variation% massimo minimo volumi abertura maxima minima opening hoog laag hoogste laagste otwarcie
    najwyzszy najnizszy wolumen hogsta lagsta oppningskurs volym открытие 开盘 最高 最低 成交量 始値 高値 安値 出来高
    bidprice askprice offerprice saleprice repurchaseprice ausgabepreis netchange eroffn откр макс мин объём acilis
    yuksek dusuk 시가 고가 저가 거래량`,
};

export type FieldKind = keyof typeof WORDS;

const wordsOf = (list: string) => list.split(/\s+/).map(fold);

const FIELDS = new Map(
  Object.entries(WORDS)
    .flatMap(([kind, list]) => wordsOf(list).map((word) => ({ word, kind: kind as FieldKind })))
    .map(({ word, kind }, rank) => [word, { kind, rank }]),
);

const DATE_WORDS = new Set(
  wordsOf(`date dates day datetime timestamp time period month year quarter week yyyymm yyyymmdd caldt dlycaldt mthcaldt
    datadate datum data fecha jour dato tag periode mois monat mes jahr annee ano tarih дата 日期 日付 timeperiod opentime
    observationdate tradedate pricedate asofdate asof effectivedate dt ds`),
);

/** In order of preference: CRSP's PERMNO outlasts a change of ticker. */
const ID_WORDS = wordsOf(`permno ticker symbol tic ric symbole simbolo tickers symbols gvkey isin cusip sedol wkn secid
  permco asset security instrument stock fund code id assetid securityid name company variable series seriesid key`);

/** Without a unit or a currency after it, as in "Close (USD)" or "Schlusskurs in EUR". */
const bare = (header: string) =>
  fold(header.slice(0, 100).replace(/\s*[([].*[)\]]$|\s+(in\s+)?(USD|EUR|GBP|CHF)$|^\d\. /g, ""));

/** A header may go on to explain itself, after a line break or a wide space. */
export function fieldOf(header: string): { kind: FieldKind; rank: number } | undefined {
  const [start] = header.slice(0, 100).split(/\s{2,}|\n/);
  return FIELDS.get(fold(header.slice(0, 100))) ?? FIELDS.get(bare(header)) ?? FIELDS.get(bare(start));
}

export const isDateWord = (header: string): boolean => DATE_WORDS.has(bare(header));

export const isSignedPrice = (header: string): boolean => /^(dly|mth|alt)?prc$/.test(fold(header));

/** Lower is better; -1 if the header does not announce names. */
export const idRank = (header: string): number => ID_WORDS.indexOf(fold(header));

/** Whether a column with that header holds the very names that people call assets by. */
export const isTickerWord = (header: string): boolean => idRank(header) >= 0 && idRank(header) <= idRank("symbols");

/** Whether headers describe one asset. LOW, OPEN and NAV are also tickers, and Value is also a style of investing. */
export function areFields(headers: string[]): boolean {
  const distinct = [...new Set(headers)].filter((header) => header !== "");
  const known = distinct.flatMap((header) => {
    const kind = fieldOf(header)?.kind;
    return kind ? [{ kind, mayBeTicker: /^[A-Z]{1,4}$/.test(header) }] : [];
  });
  const any = (...kinds: FieldKind[]) => countOf(known, ({ kind }) => kinds.includes(kind));
  const sure = (...kinds: FieldKind[]) =>
    countOf(known, ({ kind, mayBeTicker }) => !mayBeTicker && kinds.includes(kind));
  if (sure("adjusted", "close") > 0) return known.length >= 2 || distinct.length <= 8;
  const hasValues = any("other") < known.length;
  if (known.length === distinct.length) return hasValues || known.length >= 3;
  if (hasValues && any("other") >= 2 && 2 * known.length >= distinct.length) return true;
  if (distinct.length > 12) return false;
  return (
    sure("other") >= 3 ||
    (any("price", "return") > 0 && sure("other", "shares", "cap", "return") > 0 && known.length >= 2)
  );
}

/** Splits AAPL.Close, Close_AAPL, "AAPL Adj Close" or "('Close', 'AAPL')" into a name and a field. */
export function splitHeader(header: string): { name: string; field: string } | undefined {
  const text = header.slice(0, 100).replace(/^\('(.*)', '(.*)'\)$/, "$1|$2");
  const splits = [...text.matchAll(/[\s._|:-]+/g)].flatMap(({ index, 0: joint }) => {
    const [left, right] = [text.slice(0, index), text.slice(index + joint.length)];
    return [
      { name: left, field: right },
      { name: right, field: left },
    ];
  });
  const fitting = splits.filter(({ name, field }) => name !== "" && fieldOf(field));
  return fitting.sort((a, b) => b.field.length - a.field.length)[0];
}
