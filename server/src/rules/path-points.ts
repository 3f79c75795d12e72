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
  const path = pathHolding(frontier, false, spanOfSettings(settings));
  return settings.map((setting) => weightsAt(path, setting));
}

export function pathHolding(frontier: Frontier, secondMoment: boolean, span: Span | undefined): FrontierPath {
  const region = frontier.region();
  if (!span || !canTraceSpan(region)) return frontier.path(secondMoment);
  const traced = remembered(spans, frontier, () => []);
  const known = traced.find(
    (other) =>
      other.secondMoment === secondMoment &&
      other.span.lowest[0].value === span.lowest[0].value &&
      other.span.highest === span.highest,
  );
  if (known) return known.path;
  const { mean, covariance } = frontier.estimator.moments();
  const objective = { mean, covariance, secondMoment };
  const fresh = traceSpan(objective, region, { feasible: frontier.feasible() }, startingTheta(objective, span), span);
  const path = fresh ? copyPath(fresh) : frontier.path(secondMoment);
  traced.push({ secondMoment, span, path });
  return path;
}
