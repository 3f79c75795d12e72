// Downloads: the user's consent, Tiingo's key, progress and cancelling. They run here, where VS Code's proxy applies.
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { CancellationError, type ExtensionContext, ProgressLocation, type Uri, window, workspace } from "vscode";
import type {
  DownloadControl,
  Downloaded,
  Downloader,
  FirstPrices,
  ProviderName,
  TickerChoice,
} from "../../server/src/contract/protocol.js";
import { listOf } from "../../server/src/contract/wording.js";
import { inert } from "./notify.js";

const KEY = "tiingo";
const AGREE = "Download";

/** A refusal has a finding for each ticker that failed. */
function messageOf(error: unknown): string {
  const { findings = [error] } = error as { findings?: unknown[] };
  return findings.map((found) => (found as Error).message).join(" ");
}

function summaryOf({ path, series }: Downloaded): string {
  const ends = series.map(({ to }) => to).sort();
  const [earliest, latest] = [ends[0], ends[ends.length - 1]];
  const names = listOf(
    series.map(({ name }) => name),
    5,
  );
  const until = earliest === latest ? latest : `${latest} (some only to ${earliest})`;
  return `${workspace.asRelativePath(path)} has ${names} up to ${until}.`;
}

export class Downloads {
  /** The strategies that are being refreshed, so that a second click starts no second download. */
  private readonly refreshing = new Set<string>();

  constructor(private readonly context: ExtensionContext) {}

  firstPrices(choice: TickerChoice, folder: string): Promise<FirstPrices> {
    return this.run((downloader, control) => downloader.firstPrices(choice, folder, control));
  }

  /** Uses the text as it is in the editor. The server sees the files change, and runs the strategy again. */
  async refresh(strategy: Uri): Promise<void> {
    if (strategy.scheme !== "file") throw new Error("Save this strategy first. The prices go beside it.");
    const text = (await workspace.openTextDocument(strategy)).getText();
    const path = strategy.fsPath;
    if (this.refreshing.has(path)) return;
    this.refreshing.add(path);
    try {
      const files = await this.run((downloader, control) => downloader.refresh(text, dirname(path), control));
      void window.showInformationMessage(inert(files.map(summaryOf).join(" ")));
    } finally {
      this.refreshing.delete(path);
    }
  }

  /** Gives undefined if the user backs out. */
  async setKey(): Promise<string | undefined> {
    const prompt =
      "From your account at tiingo.com. It is kept in VS Code's secret storage. Leave it empty to remove it.";
    const key = (
      await window.showInputBox({ title: "Tiingo key", prompt, password: true, ignoreFocusOut: true })
    )?.trim();
    if (key) await this.context.secrets.store(KEY, key);
    else if (key === "") await this.context.secrets.delete(KEY);
    return key;
  }

  private async key(): Promise<string> {
    const key = (await this.context.secrets.get(KEY)) || process.env.TIINGO_API_KEY || (await this.setKey());
    if (key === undefined) throw new CancellationError();
    return key;
  }

  /** Asks once for each provider, and again if what is sent, or to whom, changes. */
  private async consent(provider: ProviderName, notice: string): Promise<void> {
    const { globalState } = this.context;
    const name = `consent.${provider}`;
    if (globalState.get(name) === notice) return;
    const question = `Download ${provider === "ecb" ? "exchange rates" : "prices"}?`;
    const answer = await window.showInformationMessage(question, { modal: true, detail: notice }, AGREE);
    if (answer !== AGREE) throw new CancellationError();
    await globalState.update(name, notice);
  }

  private async run<T>(work: (downloader: Downloader, control: DownloadControl) => Promise<T>): Promise<T> {
    if (!workspace.isTrusted) throw new Error("Nothing is downloaded in a workspace that is not trusted.");
    const bundle = this.context.asAbsolutePath("dist/downloads.cjs");
    const { downloader } = createRequire(bundle)(bundle) as { downloader: Downloader };
    const options = { location: ProgressLocation.Notification, title: "Download", cancellable: true };
    return window.withProgress(options, async (progress, token) => {
      const cancelling = new AbortController();
      token.onCancellationRequested(() => cancelling.abort(new CancellationError()));
      const control: DownloadControl = {
        signal: cancelling.signal,
        announce: (provider, notice) => this.consent(provider, notice),
        key: () => this.key(),
        onProgress: (done, total, ticker) =>
          progress.report({ message: inert(`${ticker} (${done + 1} of ${total})`), increment: done && 100 / total }),
      };
      return work(downloader, control).catch((error: unknown) => {
        throw error instanceof CancellationError ? error : new Error(messageOf(error), { cause: error });
      });
    });
  }
}
