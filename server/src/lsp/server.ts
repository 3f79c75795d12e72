import { createConnection } from "vscode-languageserver/node";
import { startEngine } from "../jobs/engine-host.js";
import { serve } from "./connection.js";

/** Serves until the client says exit, closes the pipe or dies. The engine's threads end with the process. */
export function serveStdio(): void {
  // Anything else on stdout would break the protocol's framing.
  globalThis.console = new console.Console(process.stderr);
  process.stdout.on("error", () => process.exit(1));
  serve(createConnection(process.stdin, process.stdout), startEngine);
}
