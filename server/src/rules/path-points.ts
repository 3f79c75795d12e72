// Points of a window's own path, from no more of it than holds them.
import type { Vector } from "../numerics/dense.js";
import { remembered } from "../numerics/once.js";
import { copyPath, type FrontierPath, type Setting, weightsAt } from "../solver/path.js";
import { canTraceSpan, type Span, spanOfSettings, startingTheta, traceSpan } from "../solver/trace-span.js";
import type { Frontier } from "./frontier.js";

const spans = new WeakMap<Frontier, Map<string, FrontierPath>>();

/** The weights at these settings of the path of Σ. */
export function weightsAtAll(frontier: Frontier, settings: Setting[]): Vector[] {
  if (settings.length === 0) return [];
  const path = pathHolding(frontier, false, spanOfSettings(settings));
  return settings.map((setting) => weightsAt(path, setting));
}

export function pathHolding(frontier: Frontier, secondMoment: boolean, span: Span | undefined): FrontierPath {
  const region = frontier.region();
  if (!span || !canTraceSpan(region)) return frontier.path(secondMoment);
  const traced = remembered(spans, frontier, () => new Map<string, FrontierPath>());
  return remembered(traced, `${secondMoment} ${span.lowest[0].value} ${span.highest}`, () => {
    const objective = { ...frontier.estimator.moments(), secondMoment };
    const path = traceSpan(objective, region, { feasible: frontier.feasible() }, startingTheta(objective, span), span);
    return path ? copyPath(path) : frontier.path(secondMoment);
  });
}
