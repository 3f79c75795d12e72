// What a header says of the measure that its numbers are in.

export interface StatedUnits {
  scale?: "percent" | "basis points";
  isLog?: boolean;
}

/** "Top 10%" is a name, pct_change gives decimals, and BP is a company. */
const PERCENT = /(?<![\d\s])\s*%|^%|([([]|\bin )\s*(per ?cent|pct|prozent)\b|[\s_]percent$/i;
const BASIS_POINTS = /(^|[([\s_])(bps?|BPS|[Bb]asis [Pp]oints?)([)\]]|$)/;
const LOGARITHMIC = /(?<![a-z])(log|ln|logarithmic)[\s._-]*(ret|rend)|[([]\s*(log|ln)\s*[)\]]|ret(urns?)?[\s._-]log$/i;

export function unitsStatedIn(header: string): StatedUnits {
  const text = header.slice(0, 200);
  const isBasisPoints = BASIS_POINTS.test(text) && text !== "bp" && text !== "BPS";
  return {
    scale: isBasisPoints ? "basis points" : PERCENT.test(text) ? "percent" : undefined,
    isLog: LOGARITHMIC.test(text),
  };
}

const SPAN =
  /(?<![a-z])([ymq]td|(year|month|quarter).to.date|cum|cumul(ative|ated|é)|cumret|kumuliert\w*|since.inception|annuali[sz]ed|trailing|rolling)(?![a-z])/i;

/** A return over more than its row's period. MTD alone is a ticker. */
export const spansPeriods = (header: string): boolean =>
  SPAN.test(header.slice(0, 200)) &&
  (/ret|rend|perf|%/i.test(header) ? !/^MTD[\W_]/.test(header) : /^ytd$/i.test(header));

const YIELD =
  /(?<!(high|dividend|div).?)yield(?!.*(fund|etf|bond|index))|(t-?bill|interest|funds).?rate|libor|euribor|^((DGS|DTB|TB|GS)\d+(MO|MS|M|WK|YR)?|DFF|FEDFUNDS|SOFR|SONIA|\^(IRX|FVX|TNX|TYX))$/i;
/** 3 Mo, 10Y, 10 Jahre or US10Y, as yield curves are headed. 3M alone is a company. */
const TENOR =
  /^(?!3M$)(([A-Z]{2}|USGG|BC_)[\s-]?)?\d{1,2}([.,]5)?[\s_-]?([ym]|wk|mos?|yrs?|(week|month|year)s?|jahre?|monate?|ans?|mois|años?|meses|anni|年|ヶ月)( (bank discount|coupon equivalent))?$|^(SVEN[YF]|SVENPY|GT)\d\d?$|^RIFLGFC|^IRLTLT01/i;
const HIGHEST_YIELD = 25;

/** Nothing in its numbers tells a yield from a low price, so its name has to. */
export const mayBeYield = (name: string, values: Float64Array): boolean =>
  (YIELD.test(name.slice(0, 200)) || TENOR.test(name)) && !values.some((value) => value > HIGHEST_YIELD);
