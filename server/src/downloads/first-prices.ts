// The prices for a new strategy, and the exchange rates that they need if their currencies differ.
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type { DownloadControl, DownloadedSource, FirstPrices, TickerChoice } from "../contract/protocol.js";
import { best, countOf } from "../data/grid.js";
import { wholeCurrency } from "../data/parse/currencies.js";
import { type Download, readTables, splitTickers, writeTables } from "./download.js";

/** Another strategy may read the file of the plain name. */
function freePath(folder: string, stem: string): string {
  for (let attempt = 1; ; attempt++) {
    const path = join(folder, `${stem}${attempt === 1 ? "" : `-${attempt}`}.csv`);
    if (!existsSync(path)) return path;
  }
}

const sourceOf = ({ path, tickers, provider }: Download): DownloadedSource => ({
  file: basename(path),
  tickers,
  provider,
});

export async function firstPrices(
  choice: TickerChoice,
  folder: string,
  control: DownloadControl,
): Promise<FirstPrices> {
  const tickers = [...new Set(splitTickers(choice.tickers))];
  const [prices] = await readTables(
    [{ path: freePath(folder, "prices"), provider: choice.provider, tickers }],
    control,
  );
  const quoted = prices.columns.flatMap(({ currency }) => currency ?? []);
  const whole = quoted.map((mark) => wholeCurrency(mark).code);
  const account = choice.currency ?? best(whole, (code) => countOf(whole, (other) => other === code));
  const currencies = [...new Set([...whole, ...(account ? [account] : [])])];
  const foreign = currencies.filter((code) => code !== "EUR");
  const [rates] =
    currencies.length > 1
      ? await readTables([{ path: freePath(folder, "rates"), provider: "ecb", tickers: foreign }], control)
      : [];
  return {
    files: writeTables(rates ? [prices, rates] : [prices]),
    data: {
      prices: sourceOf(prices),
      ...(rates && { exchangeRates: sourceOf(rates) }),
      ...(quoted.some((mark) => mark !== account) && { currency: account }),
    },
  };
}
