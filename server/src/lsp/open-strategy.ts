// Tells the client about one strategy: each kind of message only when it has something new to say.
import type { Connection } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { type Report, REPORT, type Status, STATUS } from "../contract/protocol.js";
import { answerText } from "../present/answer.js";
import { downloadLenses } from "../editor/actions.js";
import { studiesOf } from "../editor/analysis.js";
import { headline, oneLine } from "../editor/figures.js";
import { toDiagnostics } from "../jobs/diagnostics.js";
import type { Client } from "./client.js";
import { Converter } from "./convert.js";
import type { Home } from "./locations.js";
import { ProgressBar } from "./progress.js";
import { Session, type Surroundings } from "./session.js";

export interface Host extends Pick<Surroundings, "settings" | "engine" | "fault"> {
  connection: Connection;
  client: Client;
  refresh(what: "hints" | "lenses"): void;
}

export class OpenStrategy {
  readonly session: Session;
  readonly convert: Converter;
  private readonly sent = new Map<string, unknown[]>();
  private pending?: NodeJS.Immediate;
  private isReportDue = false;
  private bar?: ProgressBar;
  private closed = false;

  constructor(
    private readonly text: TextDocument,
    home: Home,
    private readonly host: Host,
  ) {
    const { client, settings, engine, fault } = host;
    const changed = (settled: boolean) => this.schedule(settled);
    this.session = new Session(text.getText(), home, { trusted: client.trusted, settings, engine, fault, changed });
    this.convert = new Converter(text, client, home.folder);
  }

  get report(): Report {
    const { document, findings, analysis, home, answers } = this.session;
    const { optimize, backtest, simulate } = analysis.results ?? {};
    const diagnostics = toDiagnostics(document, findings, home.file ?? home.title);
    // These are of the last finished run, and not of a provisional result.
    const { provenance, previous }: Partial<Report> = optimize?.provisional ? {} : answers;
    return { title: home.title, diagnostics, optimize, backtest, simulate, provenance, previous };
  }

  /** Sends nothing more. */
  stop(): void {
    this.closed = true;
    clearImmediate(this.pending);
    this.session.close();
    this.bar?.end();
  }

  /** Changes that come together are told together, so no state in between shows. */
  private schedule(settled: boolean): void {
    if (this.closed) return;
    this.isReportDue ||= settled;
    this.pending ??= setImmediate(() => {
      this.pending = undefined;
      this.publish().catch(this.host.fault);
    });
  }

  private isNew(kind: string, ...parts: unknown[]): boolean {
    const before = this.sent.get(kind);
    this.sent.set(kind, parts);
    return !before || parts.some((part, i) => part !== before[i]);
  }

  private async publish(): Promise<void> {
    const { connection, client, refresh } = this.host;
    const { document, findings, analysis, runs, inputs } = this.session;
    const { running } = runs;
    const { uri, version } = this.text;
    const { results } = analysis;
    const shown = [results?.optimize, results?.backtest, results?.simulate];
    const sending: Promise<void>[] = [];

    const diagnostics = findings.map((finding) => this.convert.diagnostic(document, finding));
    const faults = JSON.stringify(diagnostics);
    if (this.isNew("diagnostics", version, faults))
      sending.push(connection.sendDiagnostics({ uri, version, diagnostics }));
    if (this.isNew("hints", results?.stale, ...shown)) refresh("hints");
    const downloads = downloadLenses(document, findings).map(({ title }) => title);
    if (this.isNew("lenses", results?.stale, running?.study, downloads.join(), ...shown)) refresh("lenses");
    if (client.progress) this.showProgress();

    if (client.reportPanel) {
      if (this.isReportDue && this.isNew("report", faults, ...shown)) {
        sending.push(connection.sendNotification(REPORT, { uri, report: this.report }));
      }
      const summary = results && headline(results);
      const status: Status = {
        uri,
        running: running?.study ?? null,
        progress: running?.progress ?? null,
        stale: results?.stale ?? false,
        errors: findings.filter(({ severity }) => severity === "error").length,
        summary: summary ? summary + (results.optimize?.provisional ? " (provisional)" : "") : null,
        verdict: results?.optimize && oneLine(answerText(results.optimize)),
        inputs,
        studies: studiesOf(document),
      };
      if (this.isNew("status", JSON.stringify(status))) sending.push(connection.sendNotification(STATUS, status));
    }
    this.isReportDue = false;
    await Promise.all(sending);
  }

  private showProgress(): void {
    const { runs, home } = this.session;
    const { running } = runs;
    if (this.bar?.study !== running?.study) {
      this.bar?.end();
      const cancel = () => this.session.cancel();
      this.bar = running && new ProgressBar(this.host.connection, running.study, oneLine(home.title), cancel);
    }
    if (running) this.bar?.report(running.progress);
  }
}
