// One open strategy: when it is checked and run, and which run may speak for it.
import type { Settings } from "../contract/protocol.js";
import { type Analysis, type Computation, studiesOf } from "../editor/analysis.js";
import { tablesNamedIn } from "../editor/tables.js";
import { type Finding, finding } from "../findings/finding.js";
import { provenanceOf } from "../jobs/provenance.js";
import type { Engine, Response, Study } from "../jobs/requests.js";
import { parseStrategy, type StrategyDocument } from "../strategy/syntax/document.js";
import { Answers, sameInputs, sameText, type Snapshot } from "./answers.js";
import { declaredInputs, InputWatch } from "./input-watch.js";
import { type Home, isOnDisk } from "./locations.js";
import { type Run, Runs } from "./runs.js";

export interface Surroundings {
  trusted: boolean;
  /** Both wait for the client's settings. */
  settings(): Promise<Settings>;
  engine(): Promise<Engine>;
  /** Something that the client shows may have changed. `settled` is false for a mere keystroke or progress. */
  changed(settled: boolean): void;
  fault(error: unknown): void;
}

interface RunRequest {
  origin: Snapshot;
  /** The study that a command waits for. */
  asked?: Computation;
}

const TYPING_PAUSE_MS = 250;
/** A data file must stay as it is for this long before it is read: it may still be being written. */
const SETTLING_MS = 200;
const UNTRUSTED = "No data is read and nothing is computed until you trust this workspace.";

export class Session {
  readonly answers = new Answers();
  private parsed?: StrategyDocument;
  private dataVersion = 0;
  readonly runs = new Runs(
    (...details) => this.compute(...details),
    (settled) => this.outside.changed(settled),
  );
  /** The latest request to run. Work that finds another one here has been replaced. */
  private request?: RunRequest;
  /** The texts on either side of a command's edit. Going from one to the other, as an undo does, starts a run. */
  private commanded?: { before: string; after?: string };
  private reportedInputs: string[] = [];
  private readonly watch = new InputWatch(
    () => this.inputs,
    () => this.dataChanged(),
  );
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private text: string,
    readonly home: Home,
    private readonly outside: Surroundings,
  ) {}

  get document(): StrategyDocument {
    return (this.parsed ??= parseStrategy(this.text));
  }

  private get now(): Snapshot {
    return { document: this.document, dataVersion: this.dataVersion };
  }

  /** Where data may be read from, if any may. */
  get dataFolder(): string | undefined {
    return this.outside.trusted && !this.closed ? this.home.folder : undefined;
  }

  get analysis(): Analysis {
    const results = this.answers.results(this.now, this.runs.provisional);
    const { catalog, tables } = this.answers;
    return { document: this.document, catalog, tables, results };
  }

  get findings(): Finding[] {
    const notice = this.outside.trusted ? [] : [finding("untrusted-workspace", [], UNTRUSTED)];
    return [...this.answers.findings(this.now), ...notice];
  }

  /** Those of the results too, since an undo can make them current again. */
  get inputs(): string[] {
    const folder = this.dataFolder;
    if (folder === undefined) return [];
    const documents = [this.document, this.request?.origin.document, this.answers.document];
    const declared = documents.flatMap((document) => (document ? declaredInputs(document, folder) : []));
    return [...new Set([...this.reportedInputs, ...declared])];
  }

  opened(): void {
    this.outside.changed(true);
    this.saved();
    // A long run would keep the names in the data from completion.
    this.afterPause(TYPING_PAUSE_MS);
  }

  edited(text: string): void {
    if (text === this.text) return;
    const { commanded } = this;
    if (commanded) commanded.after ??= text;
    const isAwaited = [this.text, text].every((side) => side === commanded?.before || side === commanded?.after);
    [this.text, this.parsed] = [text, undefined];
    this.outside.changed(false);
    this.afterPause(TYPING_PAUSE_MS);
    if (isAwaited) void this.run("optimize");
  }

  /** Runs the edit of `before`. The client may report an edit after it says that it has applied it. */
  runAfterEditOf(before: string): void {
    const isReported = this.text !== before;
    this.commanded = { before, after: isReported ? this.text : undefined };
    if (isReported) void this.run("optimize");
  }

  saved(): void {
    const start = async () => {
      const { runOnSave } = await this.outside.settings();
      const { request, now } = this;
      if (!request?.asked || !sameInputs(request.origin, now)) return runOnSave ? this.run() : this.check();
      // The command that is under way answers for this text too.
      request.origin = now;
      this.answers.carryOver(now);
      this.outside.changed(true);
    };
    start().catch(this.outside.fault);
  }

  /** Runs the file's studies, the quick one first. Resolves when the one asked for has ended. */
  run(asked?: Computation): Promise<void> {
    const request: RunRequest = (this.request = { origin: this.now, asked });
    return new Promise((resolve) => {
      const answered = () => {
        // If the data changed under it, the command is still owed an answer.
        if (this.dataVersion === request.origin.dataVersion) request.asked = undefined;
        // By then the client has been told of the results.
        setImmediate(resolve);
      };
      this.runStudies(request, answered).catch(this.outside.fault).finally(answered);
    });
  }

  cancel(): void {
    if (this.request) this.request = { origin: this.request.origin };
    this.runs.abort((study) => study !== "validate");
  }

  /** The engine was replaced: what it was doing starts again. */
  restart(): void {
    const { running } = this.runs;
    this.runs.abort(() => true);
    if (running) void this.run(this.request?.asked);
    else this.check().catch(this.outside.fault);
  }

  close(): void {
    this.closed = true;
    this.request = undefined;
    clearTimeout(this.timer);
    this.watch.stop();
    this.runs.abort(() => true);
  }

  private afterPause(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.catchUp().catch(this.outside.fault), delay);
  }

  private dataChanged(): void {
    this.dataVersion += 1;
    this.outside.changed(false);
    this.afterPause(SETTLING_MS);
  }

  /** Once text and data are at rest: runs a saved text that has not been run on this data, and checks any other. */
  private async catchUp(): Promise<void> {
    const { now, text } = this;
    if (this.dataFolder === undefined) return this.outside.changed(true);
    // A file that changed on disk is reloaded without a save.
    const [{ runOnSave }, isSaved] = await Promise.all([
      this.outside.settings(),
      isOnDisk(this.home.file, text),
      this.watch.look(),
    ]);
    if (!sameText(now, this.now)) return;
    const last = this.request?.origin.document.text === text ? this.request : undefined;
    const isDue = last ? last.origin.dataVersion !== now.dataVersion : isSaved;
    await (isDue && (runOnSave || last?.asked) ? this.run(last?.asked) : this.check());
  }

  /** Checks the text against the data. A faulty text has its data read all the same, for its names. */
  private async check(): Promise<void> {
    if (this.dataFolder !== undefined) await this.watch.look();
    this.outside.changed(true);
    if (!this.answers.isChecked(this.now)) await this.runs.start("validate", this.now, true);
  }

  /** The studies to run, in order. */
  private async plan(request: RunRequest): Promise<Computation[]> {
    const { document } = request.origin;
    let studies = document.strategy ? studiesOf(document) : [];
    // A file for a simulation may have nothing to optimize, and only the engine can tell.
    if (studies.includes("simulate") || studies.length === 0) {
      const { result } = (await this.runs.start("validate", request.origin, true)) ?? {};
      if (!document.strategy || !result || !("studies" in result)) return [];
      studies = result.studies;
      if (request.asked === "optimize" && studies.join() === "simulate") request.asked = "simulate";
    }
    const { asked } = request;
    const rank = (study: Computation) => (study === "optimize" ? 0 : study === asked ? 1 : 2);
    return [...new Set(asked ? [...studies, asked] : studies)].sort((a, b) => rank(a) - rank(b));
  }

  private async runStudies(request: RunRequest, onAnswer: () => void): Promise<void> {
    if (this.dataFolder === undefined) return this.outside.changed(true);
    await this.watch.look();
    if (this.request !== request) return;
    request.origin = { ...request.origin, dataVersion: this.dataVersion };
    this.runs.abort((study, origin) => study !== "validate" && !sameInputs(origin, request.origin));
    this.answers.carryOver(request.origin);
    this.outside.changed(true);

    const studies = await this.plan(request);
    const { asked } = request;
    const wanted = asked ?? "optimize";
    for (const study of studies) {
      if (this.request !== request) return;
      if (study !== wanted && this.answers.has(study, request.origin)) continue;
      const response = await this.runs.start(study, request.origin, study !== asked);
      if (this.request === request) this.answers.carryOver(request.origin);
      if (study === asked) onAnswer();
      if (study === "optimize" && study === wanted && !response?.result) return;
    }
  }

  /** Has the engine answer, and keeps what it says. */
  private async compute(study: Study, run: Run, automatic: boolean): Promise<Response | undefined> {
    const { origin, control, signal } = run;
    const { document } = origin;
    const [{ text }, folder] = [document, this.dataFolder];
    if (folder === undefined) return undefined;
    const engine = await this.outside.engine();
    signal.throwIfAborted();
    const response = await engine.run(
      { study, text, folder, automatic, skipsInSample: study === "backtest", tables: tablesNamedIn(document) },
      { ...control, signal },
    );
    signal.throwIfAborted();
    if (sameInputs(origin, this.now) || !this.answers.catalog) {
      this.answers.catalog = response.catalog ?? this.answers.catalog;
      // A slip in the YAML can hide a table that is still written there.
      this.answers.tables = response.tables?.length || document.strategy ? response.tables : this.answers.tables;
      this.reportedInputs = response.inputs;
    }
    // Data that changed during the run makes its results stale from the start.
    await this.watch.look();
    signal.throwIfAborted();
    this.answers.take(study, run.origin, response, provenanceOf(document, folder, response.hashes));
    return response;
  }
}
