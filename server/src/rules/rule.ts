import type { Vector } from "../numerics/dense.js";
import type { Search } from "../solver/branch-and-bound.js";
import type { Setting } from "../solver/path.js";
import type { Programme } from "./programme.js";
import type { Resamples, Resampling } from "./resampling.js";
import type { Situation } from "./situation.js";

/** What a rule aims at for one λ or target. */
export interface Aim {
  lambda: number | null;
  target?: number;
  /** The point of each resample's path that does the same. */
  setting: Setting;
}

export interface Portfolio {
  weights: Vector;
  /** What the weights are the optimum of, where easing a constraint has a price. */
  programme?: Programme;
  /** 1/2λ of the plug-in rule that gives the same weights. */
  tolerance?: number;
  search?: Search;
  /** A limit that is not on the path has moved the weights off it. */
  isMoved?: boolean;
  /** The target was clipped to this range of means. */
  outOfReach?: [number, number];
}

export interface Rule {
  /** What the estimated figures rest on. NPEB's scoring may change it. */
  basis: "bootstrap" | "posterior" | "fitted";
  /** Whether the weights need the resamples, or only the estimated figures do. */
  needsResamples: boolean;
  honoursConstraints: boolean;
  resampling(situation: Situation): Resampling | undefined;
  /** The settings of its aims, where they are known before any resample is. */
  knownSettings?(situation: Situation): Setting[];
  aims(situation: Situation, resamples: Resamples | undefined): Aim[];
  portfolio(situation: Situation, aim: Aim, resamples: Resamples | undefined): Portfolio;
}
