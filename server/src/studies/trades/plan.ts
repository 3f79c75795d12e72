// What a checked strategy says of the account.
import type { Weights } from "../plan.js";

export type HoldingsPlan = { kind: "weights"; weights: Weights } | { kind: "shares"; shares: Weights; cash: number };

export interface AccountPlan {
  holdings?: HoldingsPlan;
}
