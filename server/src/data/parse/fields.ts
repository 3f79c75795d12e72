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
  price: `price prices nav navpershare netassetvalue unitprice kurs preis cours prix precio prezzo preco koers cena цена
    totreturnindexgrossdvds totalreturnindex pxmid mid rucknahmepreis anteilswert valeurliquidative 基準価額 基準価格
    单位净值 單位淨值 기준가 기준가격`,
  return: `ret dlyret mthret totalreturn return returns simplereturn dailyreturn weeklyreturn monthlyreturn trt1m
    logreturn rendite rendement rendimiento rentabilidad rendimento retorno retx`,
  value:
    "value values obsvalue level indexlevel indexvalue indexstand rate yield wert valeur valor valore waarde wartosc",
  cap: "marketcap mktcap marketcapitalization marketcapitalisation curmktcap mcap dlycap mthcap marketvalue",
  shares: "shrout sharesoutstanding cshoc",
  delisting: "dlret",
  quote: `open high low bid ask openprice highprice lowprice openingprice pxopen pxhigh pxlow pxbid pxask vwap
    averageprice prevclose previousclose bidlo askhi openprc erster eroffnung eroffnungskurs eroffn hoch tief tageshoch
    tagestief ouverture ouv haut bas plushaut plusbas apertura maximo minimo massimo abertura maxima minima opening hoog
    laag hoogste laagste otwarcie najwyzszy najnizszy hogsta lagsta oppningskurs открытие откр макс мин 开盘 最高 最低 始値
    高値 安値 bidprice askprice offerprice saleprice repurchaseprice ausgabepreis acilis yuksek dusuk 시가 고가 저가`,
  volume: `volume vol adjvolume pxvolume totalvolume turnover trades openint openinterest volumen umsatz stuecke stucke
    volumi wolumen volym объём 成交量 出来高 거래량`,
  factor: `adjfactor adjustmentfactor adjustfactor cumulativeadjustmentfactor splitcoefficient splitfactor totalreturnfactor
    cfacpr dlycumfacpr ajexdi ajexm trfd trfm 复权因子`,
  other: `adjopen adjhigh adjlow change change% %change chg %chg changepercent netchange %var var% variation% dividend
    dividends dividendamount divcash stocksplits capitalgains cfacshr exdividends 分配金 前日比 累计净值 日增长率`,
  size: `netassets totalnetassets totalassets aum tna fundsize fundassets assetsundermanagement unitsoutstanding unitsinissue
    actifnet actifnettotal actifsnets encours encourstotal nombredeparts fondsvolumen fondsvermogen fondsgrosse
    umlaufendeanteile patrimonio patrimonioliquido patrimonioneto patrimonionetto vlpatrimliq cotistas nrcotst participes
    participaciones fondsomvang fondformogenhet aktywanetto сча стоимостьчистыхактивов 純資産 純資産総額 純資産残高 総口数
    资产净值 基金规模 基金規模 순자산 순자산총액 설정액`,
};

export type FieldKind = keyof typeof WORDS;

export interface Field {
  kind: FieldKind;
  /** Lower is preferred. Two headers of one rank name the same field. */
  rank: number;
  word: string;
}

/** The kinds that stand beside the values, and are never taken for them. */
const COMPANIONS: FieldKind[] = ["quote", "volume", "factor", "other", "size"];

const wordsOf = (list: string) => list.split(/\s+/).map(fold);

const FIELDS = new Map<string, Field>(
  Object.entries(WORDS)
    .flatMap(([kind, list]) => wordsOf(list).map((word) => ({ word, kind: kind as FieldKind })))
    .map(({ word, kind }, rank) => [word, { kind, rank, word }]),
);

const DATE_WORDS = new Set(
  wordsOf(`date dates day datetime timestamp time period month year quarter week yyyymm yyyymmdd caldt dlycaldt mthcaldt
    datadate datum data fecha jour dato tag periode mois monat mes jahr annee ano tarih дата 日期 日付 年月日 年月 基準日 交易日期 净值日期 날짜 일자 기준일 ημερομηνία תאריך التاريخ timeperiod opentime
    observationdate tradedate pricedate asofdate asof effectivedate dt ds`),
);

/** In order of preference: CRSP's PERMNO outlasts a change of ticker. */
const ID_WORDS = wordsOf(`permno ticker symbol tic ric symbole simbolo tickers symbols gvkey isin cusip sedol wkn secid
  permco asset security instrument stock fund code id assetid securityid name company variable series seriesid key`);

/** Without a unit or a currency after it, as in "Close (USD)", "Return %" or "Schlusskurs in EUR". */
const withoutUnit = (header: string) =>
  header.slice(0, 100).replace(/\s*[([（].*[)\]）]$|\s+(in\s+)?(USD|EUR|GBP|CHF)$|(\s+in)?\s*%$|^\d\. /g, "");
const bare = (header: string) => fold(withoutUnit(header));

const ADJUSTED =
  /^(adj|adjust(ed|ment|iert\w*)|ajus|ajust(ee?|ad[oa])|(aggiust|rettific)at[oa]|(bereinigt|angepasst|aangepast|gecorrigeerd)\w*|juster(ad|at|et|t)|skorygowan\w+|oikaistu|duzeltilmis|скорр.*|reinvest\w*)$/;
const ADJUSTED_FOR = /^(splits?|div|dividends?|distributions?|and|for|fully|with|income|gross|円|元|원)$/;

/** The folded words of a header, also where only capitals part them. */
const wordsIn = (header: string) =>
  header
    .replace(/[前后]?复权|調整後|(税引前)?(分配金)?再投資|累投|수정/g, " adj ")
    .split(/[^\p{L}\p{M}\p{N}]+|(?<=\p{Ll})(?=\p{Lu})/u)
    .map(fold)
    .filter((word) => word !== "");

const isPrice = (field: Field | undefined): field is Field => field?.kind === "close" || field?.kind === "price";

/** Any word for a price with any word for "adjusted". One that is adjusted for splits alone comes last. */
function adjustedField(header: string): Field | undefined {
  const words = wordsIn(header);
  if (!words.some((word) => ADJUSTED.test(word))) return undefined;
  const price = FIELDS.get(words.filter((word) => !ADJUSTED.test(word) && !ADJUSTED_FOR.test(word)).join(""));
  if (!isPrice(price)) return undefined;
  const isPartial = words.some((word) => word.startsWith("split")) && !words.some((word) => /^di[vs]/.test(word));
  return { kind: "adjusted", rank: price.rank + FIELDS.size * (isPartial ? 2 : 1), word: words.join("") };
}

/** Copied from a web page, a header runs on into its tooltip, which repeats it: "Close Close price adjusted for…". */
function explainedField(header: string): Field | undefined {
  const words = wordsIn(header);
  const length = [3, 2, 1].find(
    (n) => words.length >= n + 4 && FIELDS.has(words.slice(0, n).join("")) && words.includes(words[n - 1], n),
  );
  return length ? FIELDS.get(words.slice(0, length).join("")) : undefined;
}

/** A header may go on to explain itself, after a line break or a wide space. pandas numbers repeats: Close.1. */
export function fieldOf(header: string): Field | undefined {
  // Most headers are one word, such as a ticker, which needs none of the searches below.
  if (/^([A-Z]+|[A-Za-z][a-z]*)\d*$/.test(header)) return FIELDS.get(header.toLowerCase());
  if (!/\p{L}/u.test(header)) return undefined;
  const text = header.slice(0, 100).replace(/(?<=\p{L})\.\d+$/u, "");
  const [start] = text.split(/\s{2,}|\n/);
  return (
    FIELDS.get(fold(text)) ??
    adjustedField(start) ??
    FIELDS.get(bare(text)) ??
    FIELDS.get(bare(start)) ??
    adjustedField(withoutUnit(start)) ??
    explainedField(text)
  );
}

export const isOfKind = (header: string, ...kinds: FieldKind[]): boolean =>
  kinds.some((kind) => kind === fieldOf(header)?.kind);

export const mentionsTotalReturn = (header: string): boolean =>
  /tot(al)?ret|reinvest/.test(fold(header)) || wordsIn(header).some((word) => /^tri?$/.test(word));

export const deniesAdjustment = (header: string): boolean =>
  /(un|non|not|nicht)[\s_-]?(adj|ajus|bereinigt)|\braw\b/i.test(header);

export const mentionsAdjustment = (header: string): boolean =>
  mentionsTotalReturn(header) || (!deniesAdjustment(header) && wordsIn(header).some((word) => ADJUSTED.test(word)));

const REAL =
  /\b(real|r[ée]el(le)?|reale|deflated|(inflation|cpi)[\s_-]?adj(usted|\.)?|adjusted for inflation|inflation|inflationsbereinigt\w*)(?!\p{L})|実質|实际/iu;

/** What a header calls its column apart from saying that it is net of inflation. Undefined if it does not say that. */
export function withoutReal(header: string): string | undefined {
  const text = header.slice(0, 200).replace(/_|(?<=\p{Ll})(?=\p{Lu})/gu, " ");
  return REAL.test(text)
    ? text
        .replace(REAL, "")
        .replace(/\(\s*\)/, "")
        .trim()
    : undefined;
}

/** Prices are not quoted in thousands or millions, but the sizes of funds are. */
export const statesMultiple = (header: string): boolean =>
  /[([（\s_](in )?(mn|mm|mio|mln|mrd|bn|mill(ion|[oó]n)\w*|milh[oõ]es|billions?|thousands|'?000s?|млн|тыс|[mk][€$]|[€$£]m|meur|musd)\b|[([（]\s*([mk][€$]|млн|тыс)|百万|億円|千円|[万亿]元|억원/iu.test(
    header.slice(0, 200),
  );

export const mayBeTicker = (header: string): boolean => /^[A-Z]{1,4}$/.test(header);

/** Words for fields that also name styles and sizes: US Value, Mid, Low Vol, High Yield. */
export const isStyleWord = (header: string): boolean =>
  /^(value|mid|low|high|vol|yield|rate|level|dividends?)$/.test(fieldOf(header)?.word ?? "");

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
    return kind ? [{ kind, isSure: !mayBeTicker(header) }] : [];
  });
  const any = (...kinds: FieldKind[]) => countOf(known, ({ kind }) => kinds.includes(kind));
  const sure = (...kinds: FieldKind[]) => countOf(known, ({ kind, isSure }) => isSure && kinds.includes(kind));
  if (sure("adjusted", "close") > 0) return known.length >= 2 || distinct.length <= 8;
  const hasValues = any(...COMPANIONS) < known.length;
  if (known.length === distinct.length) return hasValues || known.length >= 3;
  if (hasValues && any(...COMPANIONS) >= 2 && 2 * known.length >= distinct.length) return true;
  if (distinct.length > 12) return false;
  return (
    sure(...COMPANIONS) >= 3 ||
    (any("price", "return") > 0 && sure(...COMPANIONS, "shares", "cap", "return") > 0 && known.length >= 2)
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

const NOT_A_NAME =
  /^(.*(%|adj|percent).*|pct|bps?|log|raw|gross|net|local|\p{Sc}|USD|EUR|GBP|GBX|GBp|CHF|JPY|CAD|AUD|CNY|\d+ ?[DWMY]|[YMQ]TD)$/iu;

/** Splits "Close (SPY)" into a name and a field. A unit, a currency or a kind of price in the brackets is no name. */
export function splitBracketed(header: string): { name: string; field: string } | undefined {
  const [, start, name = "", end] = /^([^([]+?)\s*[([]([^)\]]+)[)\]](.*)$/.exec(header.slice(0, 100)) ?? [];
  if (name === "" || !fieldOf(start + end)) return undefined;
  const isQualifier = name !== "BP" && (NOT_A_NAME.test(name) || isOfKind(name, "quote", "close", "adjusted"));
  return isQualifier && !(mayBeTicker(name) && fieldOf(name)) ? undefined : { name: name.trim(), field: start + end };
}
