// The prices for a new strategy, and the exchange rates that they need if their currencies differ.
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type {
  DownloadControl,
  DownloadedSource,
  FirstPrices,
  ProviderName,
  TickerChoice,
} from "../contract/protocol.js";
import { best, countOf } from "../data/grid.js";
import { wholeCurrency } from "../data/parse/currencies.js";
import { Refusal } from "../findings/finding.js";
import { type PlacedTable, readTables, splitTickers, type Table, writeTables } from "./download.js";

/** Another strategy may read the file of the plain name. */
function freePath(folder: string, stem: string): string {
  for (let attempt = 1; ; attempt++) {
    const path = join(folder, `${stem}${attempt === 1 ? "" : `-${attempt}`}.csv`);
    if (!existsSync(path)) return path;
  }
}

const sourceOf = ({ path, tickers, provider }: PlacedTable): DownloadedSource => ({
  file: basename(path),
  tickers,
  provider,
});

/** The ECB has about thirty currencies. Where it does not serve, Yahoo's pairs do, unless the user chose against Yahoo. */
async function ratesFor(currencies: string[], provider: ProviderName, control: DownloadControl): Promise<Table[]> {
  const without = (base: string) => currencies.filter((code) => code !== base);
  try {
    return await readTables([{ provider: "ecb", tickers: without("EUR") }], control);
  } catch (error) {
    if (!(error instanceof Refusal) || provider !== "yahoo") throw error;
    return readTables([{ provider, tickers: without("USD").map((code) => `USD${code}=X`) }], control);
  }
}

export async function firstPrices(
  choice: TickerChoice,
  folder: string,
  control: DownloadControl,
): Promise<FirstPrices> {
  const { provider } = choice;
  const tickers = [...new Set(splitTickers(choice.tickers))];
  const tables: Table[] = await readTables([{ provider, tickers }], control);
  const quoted = tables[0].columns.flatMap(({ currency }) => currency ?? []);
  const whole = quoted.map((mark) => wholeCurrency(mark).code);
  const account = choice.currency ?? best(whole, (code) => countOf(whole, (other) => other === code));
  const currencies = [...new Set([...whole, ...(account ? [account] : [])])];
  if (currencies.length > 1) tables.push(...(await ratesFor(currencies, provider, control)));
  // The names are chosen last, since a file may appear during the download.
  const placed = tables.map((table, k) => ({ ...table, path: freePath(folder, k === 0 ? "prices" : "rates") }));
  const [prices, exchangeRates] = placed.map(sourceOf);
  const currency = quoted.some((mark) => mark !== account) ? account : undefined;
  return { files: writeTables(placed), data: { prices, exchangeRates, currency } };
}
