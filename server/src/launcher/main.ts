#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { commandsIn, start } from "./code-cache.js";

/**
 * In a run of seconds, Node 20's optimiser takes a third of all processor time, much of it for code that is hardly
 * called again. Later versions have other flags, and a quicker optimiser for such code.
 */
function optimiseLess(): void {
  if (process.versions.v8.startsWith("11.3."))
    setFlagsFromString("--interrupt-budget=200000 --max-inlined-bytecode-size-cumulative=400");
}

start(commandsIn(__dirname));
// Bytecode is taken only under the flags that it was made with, so the modules must have loaded first.
setImmediate(optimiseLess);
