export interface LatestPrice {
  value: number;
  date: string;
  /** The first and the last day on which it may count as the newest. Rows without dates have their positions. */
  from: number;
  until: number;
}

export interface Currencies {
  /** data.currency. */
  account?: string;
  /** The code or the sign of each series that shows one, after any conversion. */
  ofSeries: Map<string, string>;
  /** What one unit of each currency with an exchange rate is now worth in the account's. */
  latestRates: Map<string, number>;
}

/** Series on one calendar. Every array has a value for each period, and NaN where there is none. */
export interface History {
  periodsPerYear: number;
  /** Labels in time order: 2009-12-31, 2009-12, 2009-Q4, 2009, or the labels of rows without dates. */
  periods: string[];
  /** Decimal returns per period, in the order of the sources and their columns. */
  returns: Map<string, Float64Array>;
  /** 1 in a period without a price, whose move is part of the next return. Only series with such periods are here. */
  deferred: Map<string, Uint8Array>;
  /** Each period's last value, as written. */
  predictors: Map<string, Float64Array>;
  /** The capitalisation known when each period ends. */
  marketCaps: Map<string, Float64Array>;
  /** What a share cost when each period ended: the unadjusted close where the file has one. */
  prices: Map<string, Float64Array>;
  /** The newest of those up to data.to, also from a period that is still under way. */
  latestPrices: Map<string, LatestPrice>;
  currencies: Currencies;
  /** The columns that were not read, since they hold something other than an asset. */
  skippedColumns: string[];
}
