// Points of a window's own path, from no more of it than holds them.
import type { Vector } from "../numerics/dense.js";
import { remembered, slotOn } from "../numerics/once.js";
import { copyPath, type FrontierPath, type Setting, weightsAt } from "../solver/path.js";
import { canTraceSpan, type Span, spanOfSettings, startingTheta, traceSpan } from "../solver/trace-span.js";
import type { Frontier } from "./frontier.js";

const spans = slotOn<Frontier, { secondMoment: boolean; span: Span; path: FrontierPath }[]>();

/** The weights at these settings of the path of Σ. */
export function weightsAtAll(frontier: Frontier, settings: Setting[]): Vector[] {
  if (settings.length === 0) return [];
  const span = spanOfSettings(settings);
  // Nothing comes back to a fold's span, so no copy of it is kept.
  const path = (frontier.purpose === "fold" && traced(frontier, false, span)) || pathHolding(frontier, false, span);
  return settings.map((setting) => weightsAt(path, setting));
}

/** It is valid until the next path is traced. */
function traced(frontier: Frontier, secondMoment: boolean, span: Span | undefined): FrontierPath | undefined {
  const region = frontier.region();
  if (!span || !canTraceSpan(region)) return undefined;
  const { mean, covariance } = frontier.estimator.moments();
  const objective = { mean, covariance, secondMoment };
  return traceSpan(objective, region, { feasible: frontier.feasible() }, startingTheta(objective, span), span);
}

export function pathHolding(frontier: Frontier, secondMoment: boolean, span: Span | undefined): FrontierPath {
  if (!span) return frontier.path(secondMoment);
  const earlier = remembered(spans, frontier, () => []);
  const known = earlier.find(
    (other) =>
      other.secondMoment === secondMoment &&
      other.span.lowest[0].value === span.lowest[0].value &&
      other.span.highest === span.highest,
  );
  if (known) return known.path;
  const fresh = traced(frontier, secondMoment, span);
  const path = fresh ? copyPath(fresh) : frontier.path(secondMoment);
  earlier.push({ secondMoment, span, path });
  return path;
}
