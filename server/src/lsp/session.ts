// One open strategy: when it is checked and run, and which run may speak for it.
import { studiesOf, type Analysis, type Computation } from "../editor/analysis.js";
import { dataOnlyText } from "../editor/partial-data.js";
import { finding, type Finding } from "../findings/finding.js";
import type { Engine, Response, RunControl, Study } from "../jobs/requests.js";
import { parseStrategy, type StrategyDocument } from "../strategy/syntax/document.js";
import { Answers, sameInputs, sameText, type Origin } from "./answers.js";
import { declaredInputs, InputWatch } from "./input-watch.js";
import { isOnDisk, type Home } from "./locations.js";
import type { Settings } from "./protocol.js";

export interface Surroundings {
  trusted: boolean;
  /** Both wait for the client's settings. */
  settings(): Promise<Settings>;
  engine(): Promise<Engine>;
  /** Something that the client shows may have changed. `settled` is false for a mere keystroke or progress. */
  changed(settled: boolean): void;
  fault(error: unknown): void;
}

interface Run {
  origin: Origin;
  controller: AbortController;
  progress: number | null;
  /** Nothing if it was cancelled or replaced. */
  response: Promise<Response | undefined>;
}

const TYPING_PAUSE_MS = 250;
/** A data file must stay as it is for this long before it is read: it may still be being written. */
const SETTLING_MS = 200;
const COMPUTATIONS = ["optimize", "backtest", "simulate"] as const;
const UNTRUSTED = "No data is read and nothing is computed until you trust this workspace.";

export class Session {
  readonly answers = new Answers();
  private parsed?: StrategyDocument;
  private dataVersion = 0;
  private readonly runs = new Map<Study, Run>();
  /** The latest request to run. Work that finds another one here has been replaced. */
  private request?: { origin: Origin; asked?: Computation };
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

  private get now(): Origin {
    return { document: this.document, dataVersion: this.dataVersion };
  }

  /** Where data may be read from, if any may. */
  get dataFolder(): string | undefined {
    return this.outside.trusted && !this.closed ? this.home.folder : undefined;
  }

  get analysis(): Analysis {
    return { document: this.document, catalog: this.answers.catalog, results: this.answers.results(this.now) };
  }

  get findings(): Finding[] {
    const notice = this.outside.trusted ? [] : [finding("untrusted-workspace", [], UNTRUSTED)];
    return [...this.answers.findings(this.now), ...notice];
  }

  get running(): { study: Computation; progress: number | null } | undefined {
    const study = COMPUTATIONS.find((name) => this.runs.has(name));
    return study && { study, progress: this.runs.get(study)?.progress ?? null };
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
    this.afterPause(TYPING_PAUSE_MS, () => this.check());
  }

  edited(text: string): void {
    if (text === this.text) return;
    [this.text, this.parsed] = [text, undefined];
    this.outside.changed(false);
    this.afterPause(TYPING_PAUSE_MS, async () => {
      const isNew = () => !this.request || !sameText(this.request.origin, this.now);
      // A file that changed on disk is reloaded without a save.
      const isReloaded = isNew() && this.dataFolder !== undefined && (await isOnDisk(this.home.file, text));
      if (isReloaded && text === this.text && isNew()) this.saved();
      await this.check();
    });
  }

  saved(): void {
    const start = async () => ((await this.outside.settings()).runOnSave ? this.run() : this.check());
    start().catch(this.outside.fault);
  }

  /** Runs the file's studies, the quick one first. Resolves when the one asked for has ended. */
  run(asked?: Computation): Promise<void> {
    return new Promise((resolve) => {
      // By then the client has been told of the results.
      const done = () => void setImmediate(resolve);
      this.runStudies(asked, done).catch(this.outside.fault).finally(done);
    });
  }

  cancel(): void {
    if (this.request) this.request = { origin: this.request.origin };
    for (const study of COMPUTATIONS) this.abort(study);
  }

  /** The engine was replaced: what it was doing starts again. */
  restart(): void {
    const { running, request } = this;
    for (const study of this.runs.keys()) this.abort(study);
    if (running) void this.run(request?.asked);
    else this.check().catch(this.outside.fault);
  }

  close(): void {
    this.closed = true;
    this.request = undefined;
    clearTimeout(this.timer);
    this.watch.stop();
    for (const study of this.runs.keys()) this.abort(study);
  }

  private afterPause(delay: number, work: () => Promise<unknown>): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => work().catch(this.outside.fault), delay);
  }

  private dataChanged(): void {
    const version = ++this.dataVersion;
    this.outside.changed(false);
    this.afterPause(SETTLING_MS, async () => {
      await this.watch.look();
      const { runOnSave } = await this.outside.settings();
      const { request } = this;
      if (version !== this.dataVersion || request?.origin.dataVersion === version) return;
      const isWanted = request?.origin.document.text === this.text && (runOnSave || request.asked);
      await (isWanted ? this.run(request.asked) : this.check());
    });
  }

  /** Checks the text against the data. A faulty text has its data read all the same, for completion. */
  private async check(): Promise<void> {
    if (this.dataFolder !== undefined) await this.watch.look();
    this.outside.changed(true);
    if (!this.answers.isChecked(this.now)) await this.start("validate", this.now, true);
  }

  private async runStudies(asked: Computation | undefined, onAnswer: () => void): Promise<void> {
    if (this.dataFolder === undefined) return this.outside.changed(true);
    const request = (this.request = { origin: this.now, asked });
    const { document } = request.origin;
    await this.watch.look();
    if (this.request !== request) return;
    const origin = (request.origin = { document, dataVersion: this.dataVersion });
    for (const [study, run] of this.runs)
      if (study !== "validate" && !sameInputs(run.origin, origin)) this.abort(study);
    this.answers.carryOver(origin);
    this.outside.changed(true);

    let studies = document.strategy ? studiesOf(document) : [];
    // A file for a simulation may have nothing to optimize, and only the engine can tell.
    if (studies.includes("simulate") || studies.length === 0) {
      const { result } = (await this.start("validate", origin, true)) ?? {};
      if (!result || !("studies" in result)) return;
      studies = result.studies;
    }
    const rank = (study: Computation) => (study === "optimize" ? 0 : study === asked ? 1 : 2);
    for (const study of [...new Set(asked ? [...studies, asked] : studies)].sort((a, b) => rank(a) - rank(b))) {
      if (this.request !== request) return;
      const isWanted = study === (asked ?? "optimize");
      if (!isWanted && this.answers.has(study, origin)) continue;
      const response = await this.start(study, origin, study !== asked);
      this.answers.carryOver(origin);
      if (study === request.asked) {
        if (this.dataVersion === origin.dataVersion) request.asked = undefined;
        onAnswer();
      }
      if (study === "optimize" && !response?.result && (asked ?? study) === study) return;
    }
  }

  private abort(study: Study): void {
    const run = this.runs.get(study);
    if (!run) return;
    this.finish(study);
    run.controller.abort();
  }

  private finish(study: Study): void {
    this.runs.delete(study);
    if (study === "optimize") this.answers.dropProvisional();
    this.outside.changed(true);
  }

  /** Joins the study's run if that has the same inputs, and replaces it otherwise. */
  private start(study: Study, origin: Origin, automatic: boolean): Promise<Response | undefined> {
    const older = this.runs.get(study);
    if (older && sameInputs(older.origin, origin)) {
      older.origin = origin;
      const isDeferred = (response?: Response) => response?.findings.some(({ code }) => code === "run-deferred");
      return older.response.then((got) => (!automatic && isDeferred(got) ? this.start(study, origin, false) : got));
    }
    this.abort(study);
    const run: Run = {
      origin,
      controller: new AbortController(),
      progress: null,
      response: Promise.resolve(undefined),
    };
    this.runs.set(study, run);
    this.outside.changed(false);
    return (run.response = this.perform(study, run, automatic));
  }

  private controlOf(run: Run): RunControl {
    const { signal } = run.controller;
    return {
      signal,
      onProgress: (done, total) => {
        run.progress = total > 0 ? Math.min(1, Math.floor((100 * done) / total) / 100) : null;
        this.outside.changed(false);
      },
      onProvisional: (result) => {
        if (signal.aborted) return;
        this.answers.setProvisional(run.origin, result);
        this.outside.changed(true);
      },
    };
  }

  private async perform(study: Study, run: Run, automatic: boolean): Promise<Response | undefined> {
    const { signal } = run.controller;
    const { document } = run.origin;
    const [text, folder] = [document.strategy ? document.text : dataOnlyText(document), this.dataFolder];
    try {
      if (text === undefined || folder === undefined) return undefined;
      const engine = await this.outside.engine();
      signal.throwIfAborted();
      const response = await engine.run({ study, text, folder, automatic }, this.controlOf(run));
      signal.throwIfAborted();
      if (sameInputs(run.origin, this.now) || !this.answers.catalog) {
        this.answers.catalog = response.catalog ?? this.answers.catalog;
        this.reportedInputs = response.inputs;
      }
      // Data that changed during the run makes its results stale from the start.
      await this.watch.look();
      signal.throwIfAborted();
      if (!document.strategy) return undefined;
      this.answers.take(study, run.origin, response);
      return response;
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    } finally {
      if (this.runs.get(study) === run) this.finish(study);
    }
  }
}
