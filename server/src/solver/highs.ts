// Linear programs, minimise cᵀx over bounds on x and on rows Ax, by the dual simplex method of HiGHS (Huangfu and Hall,
// 2018). A program can grow and change its bounds between solves, and each solve starts from the last one's basis.
import type { Highs, Model } from "highs";
import { refuse } from "../findings/finding.js";
import { checkpoint } from "../numerics/checkpoint.js";
import type { Vector } from "../numerics/dense.js";
import { instantiate, REMEDY } from "./highs-files.js";

/** How far a solution may be outside a row, and from optimal. Programs are scaled so that their entries are near 1. */
export const LINEAR_TOLERANCE = 1e-9;

const OPTIONS = {
  output_flag: false,
  solver: "simplex",
  presolve: "off",
  primal_feasibility_tolerance: LINEAR_TOLERANCE,
  dual_feasibility_tolerance: LINEAR_TOLERANCE,
  small_matrix_value: 1e-12,
  // HiGHS returns after this many steps, so that a job can be cancelled, and then carries on.
  simplex_iteration_limit: 500,
};

/** A thread has one instance, and so one WebAssembly memory. It holds one model at a time. */
let loading: Promise<void> | undefined;
let highs: Highs | undefined;
let hasFailed = false;
let openModel: Model | undefined;

/** Never rejects: a failure is reported by the first program that needs the solver, on its method's line. */
export function loadHighs(): Promise<void> {
  return (loading ??= instantiate().then(
    (loaded) => void (highs = loaded),
    () => void ([loading, hasFailed] = [undefined, true]),
  ));
}

function newModel(): Model {
  if (!highs && !hasFailed) throw new Error("The linear solver was not loaded.");
  if (!highs) refuse("solver-unavailable", [], `This needs the linear solver, which cannot be loaded. ${REMEDY}`);
  openModel?.dispose();
  openModel = highs.createModel();
  openModel.options.set(OPTIONS);
  return openModel;
}

/** An instance that has aborted, as for want of memory, is of no more use. The next job then loads a new one. */
function unlessAborted(work: () => unknown): void {
  try {
    work();
  } catch (error) {
    [loading, highs, openModel] = [undefined, undefined, undefined];
    throw error;
  }
}

/** `failure` is the name of any other status of HiGHS. */
export type Outcome = Vector | "infeasible" | "unbounded" | { failure: string };

/** Columns and coefficients. */
export type Terms = [columns: ArrayLike<number>, coefficients: ArrayLike<number>];

/** A program lasts until the thread makes the next one. */
export class LinearProgram {
  private readonly model = newModel();
  private columns = 0;
  private rows = 0;
  private pending = LinearProgram.noRows();

  private static noRows(): Record<"lower" | "upper" | "starts" | "indices" | "values", number[]> {
    return { lower: [], upper: [], starts: [0], indices: [], values: [] };
  }

  get isOpen(): boolean {
    return !this.model.disposed;
  }

  /** Adds `count` like variables, and returns the index of the first. */
  addColumns(count: number, lower: number, upper: number, cost = 0): number {
    const filled = (value: number) => new Float64Array(count).fill(value);
    this.model.addVars(filled(lower), filled(upper));
    const from = this.columns;
    this.columns += count;
    if (cost !== 0) this.model.changeColsCost({ kind: "range", from, to: this.columns - 1 }, filled(cost));
    return from;
  }

  /** No column may be in more than one of `parts`. Returns the row's index. */
  addRow(lower: number, upper: number, ...parts: Terms[]): number {
    const { pending } = this;
    for (const [columns, coefficients] of parts) {
      for (let k = 0; k < columns.length; k++) {
        if (Math.abs(coefficients[k]) <= OPTIONS.small_matrix_value) continue;
        pending.indices.push(columns[k]);
        pending.values.push(coefficients[k]);
      }
    }
    pending.lower.push(lower);
    pending.upper.push(upper);
    pending.starts.push(pending.indices.length);
    return this.rows++;
  }

  boundColumns(from: number, lower: Vector, upper: Vector): void {
    this.model.changeColsBounds({ kind: "range", from, to: from + lower.length - 1 }, lower, upper);
  }

  boundRow(row: number, lower: number, upper: number): void {
    this.flush();
    this.model.changeRowBounds(row, lower, upper);
  }

  solve(): Outcome {
    this.flush();
    let status = this.run();
    // A basis that rounding has spoilt is the usual cause, so start once more without it.
    if (!["optimal", "infeasible", "unbounded"].includes(status)) {
      this.model.clearSolver();
      status = this.run();
    }
    if (status === "optimal") return this.model.getSolution().colValue;
    return status === "infeasible" || status === "unbounded" ? status : { failure: status };
  }

  /** The name of HiGHS's status. */
  private run(): string {
    const names = Object.entries(highs?.constants.modelStatus ?? {});
    for (let steps = 0; ; steps += OPTIONS.simplex_iteration_limit) {
      checkpoint();
      // The plain `run` throws on some statuses, and this one gives them all.
      unlessAborted(() => this.model.raw.run());
      const code = this.model.getModelStatus();
      const [status] = names.find(([, value]) => value === code) ?? [`status ${code}`];
      if (status !== "iterationLimit" || steps > 50 * (this.rows + this.columns)) return status;
    }
  }

  private flush(): void {
    const { lower, upper, starts, indices, values } = this.pending;
    if (lower.length === 0) return;
    this.pending = LinearProgram.noRows();
    const rows = {
      lower: Float64Array.from(lower),
      upper: Float64Array.from(upper),
      matrix: {
        format: "csr",
        numRows: lower.length,
        numCols: this.columns,
        starts: Int32Array.from(starts),
        indices: Int32Array.from(indices),
        values: Float64Array.from(values),
      },
    } as const;
    unlessAborted(() => this.model.addRows(rows));
  }
}
