// What a simulation reports.
import type { LevelMeasure } from "../results.js";

export interface SimulatedPoint {
  lambda: number | null;
  target?: number;
  level?: number;
  mean: number;
  volatility: number;
  reward: number | null;
  standardError: number | null;
  /** The reward less the main method's at the same λ, with the standard error of that difference over the same runs. */
  versusMain?: { difference: number; standardError: number };
  /** For a point without a λ of its own: its reward at each λ of the grid. */
  rewards?: { lambda: number; reward: number; standardError: number; versusMain?: SimulatedPoint["versusMain"] }[];
}

export interface SimulateResult {
  name: string | null;
  truth: "assumptions" | "prior" | "data";
  periods: number;
  runs: number;
  /** `method`, `compare`, then the oracle. */
  methods: { name: string; levelMeasure?: LevelMeasure; points: SimulatedPoint[] }[];
  /** The efficient frontier of the true moments; absent where each run draws its own. */
  trueFrontier?: { mean: number; volatility: number }[];
}
