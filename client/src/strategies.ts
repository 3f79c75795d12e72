// Which files are strategies, and which one a command is meant for.
import { languages, TabInputText, type TextDocument, Uri, ViewColumn, window, workspace } from "vscode";

/** Strategies have a language of their own, so that no YAML extension reports on them a second time. */
const LANGUAGE = "frontier-lens";
const PATTERN = "**/*.strategy.{yaml,yml}";

/** The pattern catches strategies that a user's `files.associations` gives to another language. */
export const STRATEGIES = [
  { scheme: "file", language: LANGUAGE },
  { scheme: "untitled", language: LANGUAGE },
  { scheme: "file", pattern: PATTERN },
];

export const isStrategy = (document: TextDocument): boolean => languages.match(STRATEGIES, document) > 0;

export function activeStrategy(): Uri | undefined {
  const document = window.activeTextEditor?.document;
  return document && isStrategy(document) ? document.uri : undefined;
}

export const sameUri = (a: Uri | undefined, b: Uri | undefined): boolean => a?.toString() === b?.toString();

/** Menus pass a Uri, and the server's code lenses pass a string. */
export function asUri(argument: unknown): Uri | undefined {
  if (typeof argument === "string") return Uri.parse(argument);
  return argument instanceof Uri ? argument : undefined;
}

export async function filesInWorkspace(pattern: string) {
  const found = await workspace.findFiles(pattern, "**/{node_modules,.*}/**", 2000);
  return found
    .map((uri) => ({ label: workspace.asRelativePath(uri), uri }))
    .sort((a, b) => a.label.localeCompare(b.label));
}

export async function pickStrategy(): Promise<Uri | undefined> {
  const found = await filesInWorkspace(PATTERN);
  if (found.length === 0) {
    throw new Error(
      "There is no *.strategy.yaml file here. Run “New strategy from tickers”, “New strategy from data” or “Open a sample” first.",
    );
  }
  return (found.length === 1 ? found[0] : await window.showQuickPick(found, { title: "Which strategy?" }))?.uri;
}

/** Brings the file into sight where it already has a tab, so that it never covers the report. */
export function showStrategy(uri: Uri, preserveFocus = false) {
  const visible = window.visibleTextEditors.find(({ document }) => sameUri(document.uri, uri));
  const group = window.tabGroups.all.find(({ tabs }) =>
    tabs.some(({ input }) => input instanceof TabInputText && sameUri(input.uri, uri)),
  );
  const viewColumn = visible?.viewColumn ?? group?.viewColumn ?? ViewColumn.One;
  return window.showTextDocument(uri, { viewColumn, preserveFocus, preview: false });
}
