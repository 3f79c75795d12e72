// Runs the command line on some samples, and saves the bytecode of all that it has called. scripts/build.js starts this.
import { once } from "node:events";
import { resolve } from "node:path";
import { commandsIn, saveBytecode, start } from "../server/src/launcher/code-cache.ts";

const RUNS = [
  ["optimize", "stocks-bonds-cash"],
  ["optimize", "account"],
  ["backtest", "account"],
];

async function main() {
  const commands = commandsIn(resolve("dist"));
  for (const [command, sample] of RUNS) {
    process.argv = [process.execPath, "cli.cjs", command, `samples/${sample}.strategy.yaml`, "--threads", "1"];
    start(commands);
    await once(process, "beforeExit");
  }
  saveBytecode(commands);
}

main();
