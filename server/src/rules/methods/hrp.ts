// Hierarchical risk parity (López de Prado, 2016), with single linkage on the correlation distance.
import { indices, normalized, type Vector } from "../../numerics/dense.js";
import { riskAllocation } from "../allocation.js";
import type { Rule } from "../rule.js";

/** The edges of the minimum spanning tree, shortest first: single linkage's merges. */
function merges(covariance: Vector, m: number): { a: number; b: number; distance: number }[] {
  const scales = indices(m).map((i) => 1 / Math.sqrt(covariance[i * m + i]));
  const outside = indices(m - 1).map((i) => ({ a: 0, b: i + 1, distance: Infinity }));
  const edges = [];
  for (let newest = 0; outside.length > 0;) {
    let nearest = 0;
    outside.forEach((edge, k) => {
      const distance = 1 - covariance[newest * m + edge.b] * scales[newest] * scales[edge.b];
      if (distance < edge.distance) [edge.a, edge.distance] = [newest, distance];
      if (edge.distance < outside[nearest].distance) nearest = k;
    });
    const [edge] = outside.splice(nearest, 1);
    edges.push(edge);
    newest = edge.b;
  }
  return edges.sort((x, y) => x.distance - y.distance);
}

/** The leaves of the tree, with the older of two clusters first. Of two single assets the calmer counts as older. */
function seriation(covariance: Vector, m: number): number[] {
  const clusters = indices(m).map((i) => ({ born: -1 / covariance[i * m + i], leaves: [i] }));
  merges(covariance, m).forEach(({ a, b }, born) => {
    const [first, second] = [clusters[a], clusters[b]].sort((x, y) => x.born - y.born);
    const merged = { born, leaves: [...first.leaves, ...second.leaves] };
    for (const leaf of merged.leaves) clusters[leaf] = merged;
  });
  return clusters[0].leaves;
}

function hierarchicalWeights(covariance: Vector, m: number): Vector | undefined {
  const varianceOf = (leaves: number[]) => {
    const w = normalized(Float64Array.from(leaves, (i) => 1 / covariance[i * m + i]));
    let total = 0;
    for (let p = 0; p < w.length; p++) {
      for (let q = 0; q < w.length; q++) total += w[p] * w[q] * covariance[leaves[p] * m + leaves[q]];
    }
    return Math.max(total, 0);
  };
  const weights = new Float64Array(m);
  const split = (leaves: number[], share: number) => {
    if (leaves.length === 1) return void (weights[leaves[0]] = share);
    const [left, right] = [leaves.slice(0, leaves.length >> 1), leaves.slice(leaves.length >> 1)];
    const [leftRisk, rightRisk] = [varianceOf(left), varianceOf(right)];
    split(left, (share * rightRisk) / (leftRisk + rightRisk));
    split(right, (share * leftRisk) / (leftRisk + rightRisk));
  };
  split(seriation(covariance, m), 1);
  return weights.every(Number.isFinite) ? weights : undefined;
}

export const hrp: Rule = { traits: {}, fit: riskAllocation(hierarchicalWeights) };
