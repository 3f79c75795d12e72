// The commands, and the requests of our own.
import { ErrorCodes, ResponseError } from "vscode-languageserver";
import { EXPORT, type Export, REPORT, SERVER_COMMANDS, STARTER } from "../contract/protocol.js";
import { backtestChanges, betterMethodFix, lambdaChanges } from "../editor/actions.js";
import { type Computation, studiesOf } from "../editor/analysis.js";
import { changesFor } from "../editor/edits/apply.js";
import type { Change } from "../editor/edits/scalars.js";
import { reportHtml } from "../jobs/report-html.js";
import { writeAtomically } from "../jobs/write-file.js";
import { valueAt } from "../strategy/syntax/schema.js";
import { declined, type Lookup } from "./features.js";
import { pathOf } from "./locations.js";
import type { Host, OpenStrategy } from "./open-strategy.js";

const UNTRUSTED = "No data is read until you trust this workspace.";

export function serveCommands(host: Host, lookup: Lookup): void {
  const { connection, client } = host;

  async function run({ session }: OpenStrategy, study: Computation): Promise<void> {
    if (!client.trusted) throw declined(UNTRUSTED);
    if (session.dataFolder === undefined) throw declined("Save this strategy beside its data first.");
    await session.run(study);
  }

  async function edit({ convert }: OpenStrategy, label: string, changes: Change[] | undefined): Promise<void> {
    if (!client.applyEdit) throw declined("This editor does not let a language server edit files.");
    if (!changes) throw declined("The edit does not fit the file as it is. Mend the file's errors first.");
    const { applied } = await connection.workspace.applyEdit({ label, edit: convert.edit(changes) });
    if (!applied) throw declined("The editor did not apply the edit. Try again.");
  }

  const commands: Record<keyof typeof SERVER_COMMANDS, (strategy: OpenStrategy, argument: unknown) => unknown> = {
    optimize: (strategy) => run(strategy, "optimize"),
    backtest: (strategy) => run(strategy, "backtest"),
    simulate: (strategy) => run(strategy, "simulate"),
    cancel: ({ session }) => session.cancel(),
    async addBacktest(strategy) {
      const { session } = strategy;
      // The window and the trading interval are chosen to suit the data.
      if (session.analysis.results?.stale !== false) await session.run("optimize");
      const { analysis } = session;
      if (studiesOf(analysis.document).includes("backtest")) return run(strategy, "backtest");
      await edit(strategy, "Add a backtest", backtestChanges(analysis));
      session.runAfterEditOf(analysis.document.text);
    },
    setLambda(strategy, lambda) {
      if (typeof lambda !== "number" || !(lambda > 0)) throw declined("λ must be a number above zero.");
      return edit(strategy, "Set λ", lambdaChanges(strategy.session.document, lambda));
    },
    async useMethod(strategy, position) {
      const { session } = strategy;
      const { document, findings } = session;
      const fix = betterMethodFix(findings, position);
      if (!fix) throw declined("The results do not show that method as the better one. Run the strategy again.");
      await edit(strategy, fix.title, changesFor(document, fix.edits));
      session.runAfterEditOf(document.text);
    },
  };

  connection.onExecuteCommand(async ({ command, arguments: given }) => {
    const [uri, argument] = given ?? [];
    const act = Object.entries(commands).find(([name]) => valueAt(SERVER_COMMANDS, [name]) === command)?.[1];
    if (!act) throw new ResponseError(ErrorCodes.InvalidParams, "There is no such command.");
    const strategy = lookup(uri);
    if (!strategy) throw declined("That is not an open strategy. Open a file named *.strategy.yaml.");
    await act(strategy, argument);
    return null;
  });

  connection.onRequest(REPORT, (params: unknown) => lookup(valueAt(params, ["uri"]))?.report ?? null);

  connection.onRequest(EXPORT, ({ path, content, inputs }: Export): { error?: string } => {
    try {
      writeAtomically(path, typeof content === "string" ? content : reportHtml(content), inputs);
      return {};
    } catch (error) {
      return { error: (error as Error).message };
    }
  });

  connection.onRequest(STARTER, async (params: unknown) => {
    if (!client.trusted) return { error: UNTRUSTED };
    const [data, folder] = ["dataUri", "folderUri"].map((key) => pathOf(valueAt(params, [key])));
    if (data === undefined || folder === undefined) return { error: "Choose data on the workspace's own disk." };
    const { text, findings } = await (await host.engine()).starter(data, folder);
    const errors = findings.filter(({ severity }) => severity === "error").map(({ message }) => message);
    return text === undefined ? { error: errors.join(" ") || "The data could not be read." } : { text };
  });
}
