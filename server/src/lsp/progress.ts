import type { Connection, WorkDoneProgressServerReporter } from "vscode-languageserver";
import type { Computation } from "../editor/analysis.js";

/** Most runs end sooner than this, and a bar that only flashes is noise. */
const DELAY_MS = 150;
const TITLES = { optimize: "Optimizing", backtest: "Backtesting", simulate: "Simulating" };

/** The client's progress bar for one study. */
export class ProgressBar {
  private reporter?: WorkDoneProgressServerReporter;
  private percent = 0;
  private ended = false;
  private readonly timer: NodeJS.Timeout;

  constructor(
    connection: Connection,
    readonly study: Computation,
    title: string,
    onCancel: () => void,
  ) {
    const show = (reporter: WorkDoneProgressServerReporter) => {
      reporter.begin(TITLES[study], this.percent, title, true);
      if (this.ended) return reporter.done();
      reporter.token.onCancellationRequested(onCancel);
      this.reporter = reporter;
    };
    // A client that declines the bar still gets the results.
    const create = async () => show(await connection.window.createWorkDoneProgress());
    this.timer = setTimeout(() => create().catch(() => undefined), DELAY_MS);
  }

  report(progress: number | null): void {
    const percent = Math.round(100 * (progress ?? 0));
    if (percent <= this.percent) return;
    this.percent = percent;
    this.reporter?.report(percent);
  }

  end(): void {
    this.ended = true;
    clearTimeout(this.timer);
    this.reporter?.done();
  }
}
