// The commands, and the requests of our own.
import { ErrorCodes, ResponseError } from "vscode-languageserver";
import {
  type Choice,
  EXPORT,
  type Export,
  REPORT,
  SERVER_COMMANDS,
  STARTER,
  type StarterChoices,
} from "../contract/protocol.js";
import { backtestChanges, betterMethodFix } from "../editor/actions.js";
import { type Computation, studiesOf } from "../editor/analysis.js";
import { choiceChanges, lambdaChanges } from "../editor/choice.js";
import { changesFor } from "../editor/edits/apply.js";
import { applyChanges, type Change } from "../editor/edits/scalars.js";
import { reportHtml } from "../jobs/report-html.js";
import { writeAtomically } from "../jobs/write-file.js";
import { valueAt } from "../strategy/syntax/schema.js";
import { declined, type Lookup } from "./features.js";
import { pathOf } from "./locations.js";
import type { Host, OpenStrategy } from "./open-strategy.js";

const UNTRUSTED = "No data is read until you trust this workspace.";

function choiceOf(argument: unknown): Choice {
  const [method, lambda, level, target] = ["method", "lambda", "level", "target"].map((key) => {
    const value = valueAt(argument, [key]) ?? undefined;
    if (value === undefined || (typeof value === "number" && Number.isFinite(value))) return value;
    throw declined(`The choice's ${key} must be a number.`);
  });
  return { method: method ?? 0, lambda, level, target };
}

export function serveCommands(host: Host, lookup: Lookup): void {
  const { connection, client } = host;

  async function run({ session }: OpenStrategy, study: Computation): Promise<void> {
    if (!client.trusted) throw declined(UNTRUSTED);
    if (session.dataFolder === undefined) throw declined("Save this strategy beside its data first.");
    await session.run(study);
  }

  /** Makes the edit, and has the results follow it. */
  async function edit({ convert, session }: OpenStrategy, label: string, changes: Change[] | undefined): Promise<void> {
    const before = session.document.text;
    if (!client.applyEdit) throw declined("This editor does not let a language server edit files.");
    if (!changes) throw declined("The edit does not fit the file as it is. Mend the file's errors first.");
    if (applyChanges(before, changes) === before) return session.run("optimize");
    const { applied } = await connection.workspace.applyEdit({ label, edit: convert.edit(changes) });
    if (!applied) throw declined("The editor did not apply the edit. Try again.");
    session.runAfterEditOf(before);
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
    },
    setLambda(strategy, lambda) {
      if (typeof lambda !== "number" || !(lambda > 0)) throw declined("λ must be a number above zero.");
      return edit(strategy, "Set λ", lambdaChanges(strategy.session.document, lambda));
    },
    writeChoice(strategy, choice) {
      const changes = choiceChanges(strategy.session.analysis, choiceOf(choice));
      if (changes && "reason" in changes) throw declined(changes.reason);
      return edit(strategy, "Write to file", changes);
    },
    useMethod(strategy, position) {
      const { document, findings } = strategy.session;
      const fix = betterMethodFix(findings, position);
      if (!fix) throw declined("The results do not show that method as the better one. Run the strategy again.");
      return edit(strategy, fix.title, changesFor(document, fix.edits));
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
    const choices = valueAt(params, ["options"]) as StarterChoices | undefined;
    const { findings, ...answer } = await (await host.engine()).starter(data, folder, choices);
    const errors = findings.filter(({ severity }) => severity === "error").map(({ message }) => message);
    return answer.text === undefined ? { ...answer, error: errors.join(" ") || "The data could not be read." } : answer;
  });
}
