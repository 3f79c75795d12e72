/* global afterEach */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { commands, languages, Range, Uri, ViewColumn, window, workspace, WorkspaceEdit } from "vscode";
import { pricesCsv } from "../../report/market.js";
import { until } from "../support/until.js";

export const ASSETS = ["ASH", "BEECH", "CEDAR", "ELM"];

export const STRATEGY = `data:
  prices: prices.csv
universe:
  assets: [${ASSETS.join(", ")}]
lambda: [1, 4]
constraints:
  max: 60%
bootstrap: { samples: 50 }
`;

export const execute = commands.executeCommand;
export const run = (name, ...more) => execute(`frontierLens.${name}`, ...more);

let folders = 0;

/** Writes the files into a new folder of a workspace root, and gives a function from a name to its Uri there. */
export function folderWith(files, root = 0) {
  const folder = join(workspace.workspaceFolders[root].uri.fsPath, `case ${++folders}`);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return (name) => Uri.file(join(folder, name));
}

export const show = async (uri) =>
  (await window.showTextDocument(uri, { viewColumn: ViewColumn.One, preview: false })).document;

export async function openStrategy(text = STRATEGY, { root = 0, prices = pricesCsv(ASSETS, 60) } = {}) {
  const file = folderWith({ "prices.csv": prices, "test.strategy.yaml": text }, root);
  return { file, document: await show(file("test.strategy.yaml")) };
}

export const placeOf = (document, text) => document.positionAt(document.getText().indexOf(text) + 1);

export async function replace(document, old, text) {
  const start = document.getText().indexOf(old);
  const edit = new WorkspaceEdit();
  edit.replace(document.uri, new Range(document.positionAt(start), document.positionAt(start + old.length)), text);
  if (start < 0 || !(await workspace.applyEdit(edit))) throw new Error(`Cannot replace ${old}`);
}

export async function hintsOf(document) {
  const hints = await execute("vscode.executeInlayHintProvider", document.uri, new Range(0, 0, document.lineCount, 0));
  return hints.map(({ position, label }) => ({
    line: document.lineAt(position.line).text,
    label: typeof label === "string" ? label : label.map(({ value }) => value).join(""),
  }));
}

export const hinted = (document, pattern) =>
  until(`a hint like ${pattern}`, async () => (await hintsOf(document)).find(({ label }) => pattern.test(label)));

/** The percentages beside the listed assets, once they are final and pass `accept`. */
export const weightsOf = (document, accept = () => true) =>
  until("the weights show", async () => {
    const labels = (await hintsOf(document)).filter(({ line }) => line.includes("assets:")).map(({ label }) => label);
    const weights = labels.map((label) => parseFloat(label.replace("→", "")));
    if (weights.length > 0 && weights.every(Number.isFinite) && accept(weights)) return weights;
    throw new Error(`The hints are: ${labels.join(" | ")}`);
  });

export const diagnosed = (uri, code) =>
  until(`the diagnostic ${code}`, () => languages.getDiagnostics(uri).find((d) => (d.code?.value ?? d.code) === code));

export const reportTabs = () =>
  window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .filter(({ input }) => input?.viewType?.endsWith("frontierLens.report"));

const undo = [];

/** Answers a dialog in the user's place until the test ends, and gives the list of what it was asked. */
export function answer(dialog, reply = () => undefined) {
  const [original, asked] = [window[dialog], []];
  window[dialog] = async (question) => (asked.push(question), reply(question));
  undo.push(() => (window[dialog] = original));
  return asked;
}

export async function configure(section, key, value) {
  undo.push(() => workspace.getConfiguration(section).update(key, undefined, false));
  await workspace.getConfiguration(section).update(key, value, false);
}

afterEach(async () => {
  for (const step of undo.splice(0).reverse()) await step();
  for (const document of workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await window.showTextDocument(document);
    await execute("workbench.action.revertAndCloseActiveEditor");
  }
  await execute("workbench.action.closeAllEditors");
  await until("the report closes", () => reportTabs().length === 0);
});
