// npm run bench -- [PART...] [--data FILE]. docs/benchmarks.md gives the method.
import { readFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { dirname, resolve } from "node:path";
import { parseArgs } from "node:util";
import { benchArithmetic } from "./arithmetic.js";
import { benchCvar } from "./cvar.js";
import { benchLoading } from "./loading.js";
import { benchBenchmarks, benchStart, benchStocks, benchWalk } from "./process.js";
import { benchProtocol, benchSave } from "./protocol.js";
import { benchLarge, benchScaling } from "./scaling.js";
import { benchBacktest, benchGarch, benchMandate, benchSolve } from "./solving.js";
import { simulatedRows, source } from "./support.js";
import { benchSweep } from "./sweep.js";

const [ASSETS, PERIODS] = [50, 300];

const PARTS = {
  solve: benchSolve,
  mandate: benchMandate,
  backtest: benchBacktest,
  garch: benchGarch,
  benchmarks: benchBenchmarks,
  stocks: benchStocks,
  walk: benchWalk,
  cvar: benchCvar,
  start: benchStart,
  sweep: benchSweep,
  large: benchLarge,
  scaling: benchScaling,
  arithmetic: benchArithmetic,
  save: benchSave,
  protocol: benchProtocol,
  loading: benchLoading,
};

/** The last periods of the first series that have no gap there. */
async function rowsIn(file) {
  const [engine, folder] = [new source.LocalEngine(), dirname(file)];
  const { text, findings = [] } = /\.ya?ml$/.test(file)
    ? { text: readFileSync(file, "utf8") }
    : await engine.starter(file, folder);
  const read = text === undefined ? { findings } : await engine.run({ study: "data", text, folder });
  if (!read.result) throw new Error(read.findings.map(({ message }) => message).join("\n"));
  const whole = Object.values(read.result.series)
    .map((values) => values.slice(-PERIODS))
    .filter((values) => !values.includes(null));
  if (whole.length < 20 || whole[0].length < 122)
    throw new Error("The benchmark needs 20 series of 122 periods without gaps.");
  return whole[0].map((_, t) => whole.slice(0, ASSETS).map((values) => values[t]));
}

const { values, positionals } = parseArgs({ options: { data: { type: "string" } }, allowPositionals: true });
const unknown = positionals.find((name) => !(name in PARTS));
if (unknown) throw new Error(`There is no part ${unknown}. Choose from ${Object.keys(PARTS).join(", ")}.`);
const rows = values.data ? await rowsIn(resolve(values.data)) : simulatedRows(ASSETS, PERIODS);

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node.js ${process.version}`);
console.log(`${rows[0].length} assets × ${rows.length} periods of ${values.data ?? "simulated returns"}\n`);
const report = (work, value, unit, note) =>
  console.log(
    `${String(Number(value.toPrecision(3))).padStart(8)} ${unit.padEnd(7)} ${work}${note ? `: ${note}` : ""}`,
  );
for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[name](rows, report);
