// The runs in flight for one strategy: at most one of each study.
import { COMPUTATIONS, type Computation } from "../editor/analysis.js";
import type { Response, RunControl, Study } from "../jobs/requests.js";
import type { OptimizeResult } from "../contract/results.js";
import { sameInputs, type Snapshot, type Shown } from "./answers.js";

export interface Run {
  origin: Snapshot;
  signal: AbortSignal;
  control: RunControl;
}

interface InFlight extends Run {
  controller: AbortController;
  progress: number | null;
  provisional?: OptimizeResult;
  response?: Promise<Response | undefined>;
}

const isDeferred = (response?: Response) => response?.findings.some(({ code }) => code === "run-deferred");

export class Runs {
  private readonly inFlight = new Map<Study, InFlight>();

  constructor(
    private readonly compute: (study: Study, run: Run, automatic: boolean) => Promise<Response | undefined>,
    private readonly changed: (settled: boolean) => void,
  ) {}

  get running(): { study: Computation; progress: number | null } | undefined {
    const study = COMPUTATIONS.find((name) => this.inFlight.has(name));
    return study && { study, progress: this.inFlight.get(study)?.progress ?? null };
  }

  get provisional(): Shown | undefined {
    const run = this.inFlight.get("optimize");
    return run?.provisional && { ...run.origin, optimize: run.provisional };
  }

  /** Joins the study's run if that has the same inputs, and replaces it otherwise. An aborted run gives nothing. */
  async start(study: Study, origin: Snapshot, automatic: boolean): Promise<Response | undefined> {
    const older = this.inFlight.get(study);
    if (older && sameInputs(older.origin, origin)) {
      older.origin = origin;
      const response = await older.response;
      return !automatic && isDeferred(response) ? this.start(study, origin, false) : response;
    }
    this.abort((other) => other === study);
    const controller = new AbortController();
    const control: RunControl = {
      onProgress: (done, total) => {
        const progress = total > 0 ? Math.min(1, Math.floor((100 * done) / total) / 100) : null;
        if (progress === run.progress) return;
        run.progress = progress;
        this.changed(false);
      },
      onProvisional: (result) => {
        run.provisional = result;
        this.changed(true);
      },
    };
    const run: InFlight = { origin, controller, signal: controller.signal, control, progress: null };
    this.inFlight.set(study, run);
    this.changed(false);
    return (run.response = this.perform(study, run, automatic));
  }

  abort(which: (study: Study, origin: Snapshot) => boolean): void {
    for (const [study, { origin, controller }] of this.inFlight) {
      if (!which(study, origin)) continue;
      this.inFlight.delete(study);
      controller.abort();
      this.changed(true);
    }
  }

  private async perform(study: Study, run: InFlight, automatic: boolean): Promise<Response | undefined> {
    try {
      return await this.compute(study, run, automatic);
    } catch (error) {
      if (run.signal.aborted) return undefined;
      throw error;
    } finally {
      if (this.inFlight.get(study) === run) this.inFlight.delete(study);
      this.changed(true);
    }
  }
}
