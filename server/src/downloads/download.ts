// From tickers to files. Everything is downloaded before anything is written, so that a failure loses nothing.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import type { DownloadControl, Downloaded, ProviderName } from "../contract/protocol.js";
import { sentences } from "../contract/wording.js";
import { type Finding, finding, type KeyPath, Refusal, refuse } from "../findings/finding.js";
import { writeAtomically } from "../jobs/write-file.js";
import { ecb } from "./ecb.js";
import { type Provider, type Quotes, TickerFault } from "./provider.js";
import { DownloadFault, get, originFor, type Reply } from "./request.js";
import { tableText } from "./table.js";
import { KEY_ADVICE, KEY_VARIABLE, tiingo } from "./tiingo.js";
import { yahoo } from "./yahoo.js";

const PROVIDERS: Record<ProviderName, Provider> = { yahoo, tiingo, ecb };

/** What goes into one file. */
export interface Download {
  provider: ProviderName;
  tickers: string[];
  /** Its source, where a strategy names it. */
  at?: KeyPath;
}

export interface Table extends Download {
  columns: Quotes[];
}

/** The path is absolute. */
export type PlacedTable = Table & { path: string };

/** Dots alone would move up a URL's path, and the first characters would make a formula or a comment of a header. */
const isTicker = (text: string) => /^[^=+\-@#\s]\P{C}{0,39}$/u.test(text) && /[\p{L}\p{N}]/u.test(text);

/** Tickers as a user types them. */
export const splitTickers = (text: string): string[] => text.toUpperCase().match(/[^\s,;]+/g) ?? [];

function checkTickers({ tickers, at = [] }: Download): void {
  if (tickers.length === 0) refuse("bad-download", at, "Name at least one ticker, such as VTI.");
  const k = tickers.findIndex((ticker) => !isTicker(ticker));
  if (k >= 0)
    refuse("bad-download", [...at, "tickers", k], `“${tickers[k]}” is no ticker. Write one like VTI or VOD.L.`);
}

/** Tells the user what will be sent, and gives the function that sends it. */
async function connect(name: ProviderName, control: DownloadControl): Promise<(path: string) => Promise<Reply>> {
  const provider = PROVIDERS[name];
  const origin = originFor(provider.origin);
  const notice = `This sends ${provider.sent} to ${provider.name} at ${new URL(origin).host}, and no amounts or strategy.`;
  await control.announce(name, sentences(notice, provider.terms));
  const { signal } = control;
  if (!provider.needsKey) return (path) => get(new URL(origin + path), { signal });
  const key = ((await control.key?.()) ?? process.env[KEY_VARIABLE] ?? "").trim();
  if (!/^[!-~]+$/.test(key)) throw new DownloadFault(`${provider.name} needs a key. ${KEY_ADVICE}`);
  return async (path) => {
    const { status, body } = await get(new URL(origin + path), { signal, headers: { authorization: `Token ${key}` } });
    // A message may quote a refusal, and a refusal may quote the key.
    const text = body.toString();
    return { status, body: text.includes('"adjClose"') ? body : Buffer.from(text.replaceAll(key, "…")) };
  };
}

async function readColumns(
  { provider: name, tickers, at = [] }: Download,
  send: (path: string) => Promise<Reply>,
  onTicker: (ticker: string) => void,
): Promise<Quotes[]> {
  const provider = PROVIDERS[name];
  const columns = new Map<string, Quotes>();
  const faults: Finding[] = [];
  let last: { path: string; reply: Reply } | undefined;
  for (const [k, ticker] of tickers.entries()) {
    if (tickers.indexOf(ticker) < k) continue;
    onTicker(ticker);
    try {
      const path = provider.path(ticker);
      if (last?.path !== path) last = { path, reply: await send(path) };
      const quotes = provider.read(last.reply, ticker);
      if (quotes.byDay.size === 0) throw new TickerFault("The reply has no prices. Check the ticker.");
      columns.set(quotes.name, quotes);
    } catch (error) {
      if (!(error instanceof DownloadFault)) throw error;
      faults.push(finding("download-failed", [...at, "tickers", k], `${ticker}: ${error.message}`));
      if (!(error instanceof TickerFault)) break;
    }
  }
  if (faults.length > 0) throw new Refusal(...faults);
  return [...columns.values()];
}

/** One ticker at a time, since providers limit how fast they may be asked. Refuses if any fails. */
export async function readTables<D extends Download>(downloads: D[], control: DownloadControl): Promise<(D & Table)[]> {
  downloads.forEach(checkTickers);
  const senders = new Map<ProviderName, Awaited<ReturnType<typeof connect>>>();
  const total = downloads.reduce((sum, { tickers }) => sum + new Set(tickers).size, 0);
  let done = 0;
  const tables: (D & Table)[] = [];
  for (const download of downloads) {
    const { provider, at = [] } = download;
    try {
      const send = senders.get(provider) ?? (await connect(provider, control));
      senders.set(provider, send);
      const columns = await readColumns(download, send, (ticker) => control.onProgress?.(done++, total, ticker));
      tables.push({ ...download, columns });
    } catch (error) {
      if (error instanceof DownloadFault) refuse("bad-download", [...at, "provider"], error.message);
      throw error;
    }
  }
  control.signal?.throwIfAborted();
  return tables;
}

function summaryOf({ path, columns }: PlacedTable): Downloaded {
  const series = columns.map(({ name, currency, byDay }) => {
    const days = [...byDay.keys()].sort();
    return { name, currency, from: days[0], to: days[days.length - 1] };
  });
  return { path, series };
}

/** `inputs` are the absolute paths and globs that must not be replaced. */
export function writeTables(tables: PlacedTable[], inputs: string[] = []): Downloaded[] {
  return tables.map((table, k) => {
    const { path, provider, columns, at = [] } = table;
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeAtomically(path, tableText(PROVIDERS[provider], columns), inputs);
    } catch (error) {
      const earlier = tables.slice(0, k).map((written) => `${written.path} has been replaced.`);
      refuse("download-failed", at, sentences((error as Error).message, ...earlier));
    }
    return summaryOf(table);
  });
}
