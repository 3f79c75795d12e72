// A first strategy for data on disk, or what could be downloaded where there are only positions.
import { readdirSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import type { DownloadOffer, StarterChoices } from "../contract/protocol.js";
import { codesOf } from "../data/parse/currencies.js";
import { loadPositions } from "../data/positions/load.js";
import type { Position } from "../data/positions/model.js";
import { starterText } from "../strategy/starter.js";
import { nameOf } from "../strategy/symbols.js";
import { diskFiles, filesBeside } from "./disk-files.js";
import type { NewStrategy } from "./requests.js";

const AMERICAN = /^([A-Z]{1,5})(?:[-./ ]([A-C]))?(?:\.US)?$/;
/** A listing with its exchange, as in VOD.L, or a coin with its currency. */
const QUALIFIED = /^([A-Z\d-]{1,12}\.[A-Z]{1,2}|[A-Z]{2,6}-[A-Z]{3})$/;

/** As the providers spell it. A bare symbol in another currency would fetch some American listing of that name. */
function tickerOf({ symbol, quotedIn, value }: Position): string | undefined {
  const [, root, shareClass] = AMERICAN.exec(symbol) ?? [];
  if (!root) return QUALIFIED.test(symbol) ? symbol : undefined;
  if (!codesOf(quotedIn ?? value?.currency ?? "USD").includes("USD")) return undefined;
  return shareClass ? `${root}-${shareClass}` : root;
}

/** Undefined unless each of these absolute paths lists positions. */
export function offerFor(paths: string[]): DownloadOffer | undefined {
  const read = paths.flatMap((file) => loadPositions({ file }, diskFiles(""), []) ?? []);
  if (read.length < paths.length) return undefined;
  const rows = read.flatMap((positions) => positions.rows);
  const held = rows.filter(({ isCash }) => !isCash);
  const mark = read.at(0)?.currency ?? rows.find(({ value }) => value?.currency)?.value?.currency;
  const codes = mark === undefined ? [] : codesOf(mark);
  return {
    positions: paths,
    tickers: [...new Set(held.flatMap((position) => tickerOf(position) ?? []))],
    others: [...new Set(held.filter((position) => !tickerOf(position)).map(nameOf))],
    currency: codes.length === 1 ? codes[0] : undefined,
  };
}

export function newStrategy(dataPath: string, folder: string, choices: StarterChoices = {}): NewStrategy {
  const isFolder = statSync(dataPath, { throwIfNoEntry: false })?.isDirectory();
  const paths = isFolder ? readdirSync(dataPath).map((name) => join(dataPath, name)) : [dataPath];
  const beside = choices.positions ?? (isFolder ? [] : filesBeside(dataPath));
  const fromFolder = (all: string[]) => all.map((path) => relative(folder, path));
  const { positions, ...starter } = starterText(fromFolder(paths), diskFiles(folder), fromFolder(beside), choices);
  return { ...starter, offer: positions && offerFor(positions.map(({ file }) => resolve(folder, file))) };
}
