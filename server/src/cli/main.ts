import { createRequire } from "node:module";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { version } from "../../../package.json";
import type { FetchFlags } from "./fetch.js";
import type { InitFlags } from "./init.js";
import { print } from "./terminal.js";
import { type Flags, type Shown, WrongUsage } from "./usage.js";

const MOST_THREADS = 256;

function threadCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MOST_THREADS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number up to ${MOST_THREADS}; 0 is one for each core, up to 16.`);
}

/** The engine loads with the command that needs it, and not for --help, a wrong flag or the language server. */
const commands = () => import("./commands.js");

const finish = async (status: Promise<number>) => void (process.exitCode = await status);

const program = new Command("frontier-lens")
  .description("Mean–variance portfolios that count estimation risk, from a short YAML strategy.")
  .version(version)
  .showHelpAfterError("Run frontier-lens --help for the commands.")
  .exitOverride();

const command = (name: string, description: string) =>
  program
    .command(name)
    .description(description)
    .option("--json", "print one JSON object")
    .option("--strict", "exit with 1 on a warning too, and write no file")
    .option("--threads <count>", "worker threads; results do not depend on it", threadCount);

const study = (name: Shown, description: string, csv: string) =>
  command(name, description)
    .argument("<file>", "a *.strategy.yaml file")
    .option("--csv <path>", `write ${csv} as CSV`)
    .action(async (file: string, flags: Flags) => finish((await commands()).runCommand(name, file, flags)));

const HTML = ["--html <path>", "write the report as one offline page"] as const;
const IN_SAMPLE = ["--no-in-sample", "leave the bootstrap's in-sample figures out of the JSON, to save time"] as const;

study("optimize", "weights and figures for the method and each compared one", "the weights")
  .option("--all", "print every weight, limit and setting, and the bootstrap and textbook figures")
  .option("--trades <path>", "write the trades from the holdings as CSV")
  .option(...IN_SAMPLE)
  .option(...HTML);
study("backtest", "walk-forward results", "the dated returns")
  .option("--all", "also print each λ or target, held fixed")
  .option("--weights <path>", "write the dated weights as CSV")
  .option(...IN_SAMPLE)
  .option(...HTML);
study("simulate", "rewards and actual frontiers under a known truth", "the rewards").option(...HTML);
study("data", "the series as they were read, and how each file was understood", "the returns");

command("check", "diagnostics only")
  .argument("<files...>", "*.strategy.yaml files")
  .action(async (files: string[], flags: Flags) => finish((await commands()).check(files, flags)));

const providerOption = (...names: string[]) =>
  new Option("--provider <name>", "where tickers are downloaded from; default: yahoo").choices(names);

program
  .command("init")
  .description("write a working strategy for some data, or for tickers, which it downloads")
  .argument("<data...>", "a data file or a folder of them; or two or more tickers, after any files of positions")
  .option("-o, --output <path>", "where to write it; default: beside the data")
  .option("--sheet <name>", "the sheet of a workbook; default: the likeliest")
  .addOption(providerOption("yahoo", "tiingo"))
  .action(async (words: string[], flags: InitFlags) => finish((await import("./init.js")).init(words, flags)));

program
  .command("fetch")
  .description("download adjusted prices or exchange rates into a CSV file")
  .argument("<tickers...>", "tickers, or a strategy file whose sources name tickers")
  .option("-o, --output <path>", "default: prices.csv, or rates.csv from ecb; it replaces only an earlier download")
  .addOption(providerOption("yahoo", "tiingo", "ecb"))
  .action(async (words: string[], flags: FetchFlags) =>
    finish((await import("./fetch.js")).fetchCommand(words, flags)),
  );

program
  .command("lsp")
  .description("the language server, on stdio")
  .option("--stdio", "accepted for editors that pass it")
  .option("--clientProcessId <id>", "end when that process does")
  // Its own bundle, so that the other commands start without the protocol's code.
  .action(() => createRequire(__filename)("./server.cjs"));

// A reader that stops early, such as head, is no fault. Exports and the exit status go on as usual.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    // Windows may call a closed pipe EOF, and macOS ENOTCONN.
    if (!/^(EPIPE|EOF|ENOTCONN|ERR_STREAM_DESTROYED)$/.test(error.code ?? "")) throw error;
  });
}

program.parseAsync().catch((error: unknown) => {
  if (error instanceof WrongUsage) print(process.stderr, [`error: ${error.message}`]);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
});
