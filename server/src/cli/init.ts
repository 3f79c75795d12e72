// The init command.
import { existsSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { DownloadOffer, StarterChoices } from "../contract/protocol.js";
import { listOf } from "../contract/wording.js";
import { stemOf } from "../data/formats/file-names.js";
import { firstPrices } from "../downloads/first-prices.js";
import { LocalEngine } from "../jobs/engine.js";
import { offerFor } from "../jobs/new-strategy.js";
import { downloading, type FetchFlags, printWritten } from "./fetch.js";
import { print } from "./terminal.js";
import { looksLikePath, WrongUsage } from "./usage.js";

export type InitFlags = FetchFlags & { sheet?: string };

const PLAIN_NAME = "portfolio";

const shown = (path: string) => relative(".", path);
const quoted = (word: string) => (/^[\w./\\:=-]+$/.test(word) ? word : `"${word}"`);

const cannotWrite = (target: string, code: string | undefined) =>
  new WrongUsage(
    `${shown(target)} ${code === "EEXIST" ? "exists already, and is left as it is" : `cannot be written (${code})`}. Name another file with --output.`,
  );

function offerLines({ positions, tickers, others }: DownloadOffer): string[] {
  const words = [...positions.map(shown), ...(tickers.length > 0 ? tickers : ["TICKER..."])].map(quoted);
  return [
    `Or download their histories: frontier-lens init ${words.join(" ")}`,
    ...(others.length > 0 ? [`Add Yahoo's ticker, such as VOD.L, for any of these: ${listOf(others, 30)}.`] : []),
  ];
}

async function writeStrategy(data: string, target: string, choices: StarterChoices): Promise<number> {
  const { text, findings, sheets, offer } = await new LocalEngine().starter(resolve(data), dirname(target), choices);
  print(process.stderr, [
    ...findings.map(({ severity, code, message }) => `${data}: ${severity} ${code}: ${message}`),
    ...(offer ? offerLines(offer) : []),
    ...(looksLikePath(data) || existsSync(data) ? [] : ["To download prices, name two or more tickers."]),
  ]);
  if (text === undefined) return 1;
  try {
    writeFileSync(target, text, { flag: "wx" });
  } catch (error) {
    throw cannotWrite(target, (error as NodeJS.ErrnoException).code);
  }
  const [read, ...others] = sheets?.map(({ name }) => quoted(name)) ?? [];
  print(process.stdout, [
    ...(read ? [`It reads the sheet ${read}. With --sheet it can read ${listOf(others)}.`] : []),
    `Wrote ${shown(target)}. Next: frontier-lens optimize ${quoted(shown(target))}`,
  ]);
  return 0;
}

function fromData(data: string, { output, sheet }: InitFlags): Promise<number> {
  const isFolder = statSync(data, { throwIfNoEntry: false })?.isDirectory();
  const stem = isFolder ? basename(resolve(data)) : stemOf(data).replace(/[*?]/g, "");
  const target = resolve(output ?? join(dirname(resolve(data)), `${stem || PLAIN_NAME}.strategy.yaml`));
  return writeStrategy(data, target, { sheet });
}

async function fromTickers(words: string[], { provider = "yahoo", output, sheet }: InitFlags): Promise<number> {
  const paths = words.filter(looksLikePath);
  const tickers = words.filter((word) => !paths.includes(word));
  const offer = offerFor(paths.map((path) => resolve(path)));
  if (tickers.length === 0 || sheet !== undefined || provider === "ecb")
    throw new WrongUsage(
      "Give one data file or folder, or else tickers. --sheet goes with a file, --provider with tickers.",
    );
  if (!offer) throw new WrongUsage(`Beside tickers, a file must list a broker's positions. Check ${listOf(paths)}.`);
  const target = resolve(output ?? join(dirname(paths.at(0) ?? "."), `${PLAIN_NAME}.strategy.yaml`));
  if (existsSync(target)) throw cannotWrite(target, "EEXIST");
  const choice = { tickers: tickers.join(" "), provider, currency: offer.currency };
  const first = await downloading((control) => firstPrices(choice, dirname(target), control));
  if (!first) return 1;
  printWritten(first.files);
  const positions = paths.length > 0 ? offer.positions : undefined;
  return writeStrategy(shown(first.files[0].path), target, { data: first.data, positions });
}

/** One word is a path unless a provider is named, so that a mistyped name of a file is never sent anywhere. */
export const init = (words: string[], flags: InitFlags): Promise<number> =>
  words.length === 1 && flags.provider === undefined ? fromData(words[0], flags) : fromTickers(words, flags);
