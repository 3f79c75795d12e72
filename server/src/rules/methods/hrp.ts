// Hierarchical risk parity (López de Prado, 2016). The assets are put in the order of a single-linkage tree of their
// correlations. The list is then halved again and again, and each half gets capital in inverse proportion to the
// variance of its inverse-variance portfolio. Under weight bounds each split stops where a half could no longer keep
// within them (Pfitzinger and Katzke, 2019).
import { Arena, padded, reused } from "../../numerics/arena.js";
import type { Vector } from "../../numerics/dense.js";
import type { Region } from "../../solver/region.js";
import { riskAllocation } from "../risk-allocation.js";
import type { Rule } from "../rule.js";

const workspace = reused((m) => {
  const arena = new Arena(m * m + 4 * padded(m));
  const [scales, distances, parents, lengths] = [0, 0, 0, 0].map(() => arena.doubles(padded(m)));
  return { kernels: arena.kernels, scales, distances, parents, lengths, matrix: arena.doubles(m * m) };
});

/** The minimum spanning tree, by Prim's method. `joined` has every asset but the first, by rising distance to its parent. */
function spanningTree(covariance: Vector, m: number): { joined: number[]; parents: Vector } {
  const { kernels, matrix, scales, distances, parents, lengths } = workspace(m, 0);
  const [matrixAt, scalesAt, distancesAt, parentsAt] = [matrix, scales, distances, parents].map((x) => x.byteOffset);
  matrix.set(covariance);
  distances.fill(NaN).fill(Infinity, 0, m);
  for (let i = 0; i < m; i++) scales[i] = 1 / Math.sqrt(covariance[i * m + i]);
  const joined: number[] = [];
  for (let newest = 0; joined.length < m - 1;) {
    newest = kernels.growTree(newest, matrixAt, scalesAt, distancesAt, parentsAt, m);
    const least = (lengths[newest] = distances[newest]);
    let place = joined.length;
    for (; place > 0 && lengths[joined[place - 1]] > least; place--) joined[place] = joined[place - 1];
    joined[place] = newest;
  }
  return { joined, parents };
}

/** The leaves of the tree, with the older of two clusters first. Of two single assets the calmer counts as older. */
function seriation(covariance: Vector, m: number): number[] {
  const { joined, parents } = spanningTree(covariance, m);
  // A cluster is a linked list, and is known by its first leaf.
  const next = new Array<number>(m).fill(-1);
  const firstOf: number[] = [];
  const born = new Float64Array(m);
  for (let i = 0; i < m; i++) {
    firstOf.push(i);
    born[i] = -1 / covariance[i * m + i];
  }
  const lastOf = firstOf.slice();
  for (let k = 0; k < joined.length; k++) {
    const a = firstOf[parents[joined[k]] | 0];
    const b = firstOf[joined[k]];
    const older = born[b] < born[a] ? b : a;
    const younger = a + b - older;
    next[lastOf[older]] = younger;
    lastOf[older] = lastOf[younger];
    born[older] = k;
    for (let leaf = younger; leaf >= 0; leaf = next[leaf]) firstOf[leaf] = older;
  }
  const order: number[] = [];
  for (let leaf = firstOf[0]; leaf >= 0; leaf = next[leaf]) order.push(leaf);
  return order;
}

function hierarchicalWeights(covariance: Vector, m: number, bounds?: Region): Vector | undefined {
  const order = seriation(covariance, m);
  const [precisions, weights] = [new Float64Array(m), new Float64Array(m)];
  for (let p = 0; p < m; p++) precisions[p] = 1 / covariance[order[p] * (m + 1)];

  function varianceOf(from: number, to: number): number {
    let total = 0;
    let variance = 0;
    for (let p = from; p < to; p++) {
      const row = order[p] * m;
      let earlier = 0;
      for (let q = from; q < p; q++) earlier += precisions[q] * covariance[row + order[q]];
      variance += precisions[p] * (1 + 2 * earlier);
      total += precisions[p];
    }
    return Math.max(variance, 0) / (total * total);
  }
  function totalOf(values: Vector, from: number, to: number): number {
    let total = 0;
    for (let p = from; p < to; p++) total += values[order[p]];
    return total;
  }
  function split(from: number, to: number, share: number): boolean {
    if (to - from === 1) return Number.isFinite((weights[order[from]] = share));
    const middle = (from + to) >> 1;
    const rightRisk = varianceOf(middle, to);
    let left = (share * rightRisk) / (varianceOf(from, middle) + rightRisk);
    if (bounds) {
      const { lower, upper } = bounds;
      left = Math.max(left, totalOf(lower, from, middle), share - totalOf(upper, middle, to));
      left = Math.min(left, totalOf(upper, from, middle), share - totalOf(lower, middle, to));
    }
    return split(from, middle, left) && split(middle, to, share - left);
  }
  return split(0, m, 1) ? weights : undefined;
}

export const hrp: Rule = {
  traits: {},
  fit: riskAllocation(({ covariance, assets }) => hierarchicalWeights(covariance, assets.length), {
    kinds: ["min", "max", "maxActive"],
    sharesWithin: (region, { covariance, assets }) => hierarchicalWeights(covariance, assets.length, region),
  }),
};
