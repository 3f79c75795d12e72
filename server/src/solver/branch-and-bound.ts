// The problem of a minimiser (minimiser.ts) with at most `maxAssets` weights that are not zero, each at least
// `minPosition` in size. Branch and bound after Bienstock (1996): a node decides for some assets whether they are held,
// and its optimum without the two limits bounds that of every portfolio below it.
import { checkpoint } from "../numerics/checkpoint.js";
import { indices, largestSize, sum, type Vector } from "../numerics/dense.js";
import type { Minimiser, RiskLimits } from "./minimiser.js";
import type { Region } from "./region.js";

export interface DiscreteProblem {
  minimiser: Minimiser;
  region: Region;
  limits: RiskLimits;
  maxAssets: number;
  minPosition: number;
  /** Assets that neither limit applies to, such as cash. */
  exempt: number[];
}

export interface Search {
  /** Absent if none was found. */
  weights?: Vector;
  /** The search finished: the weights are the best, or there are none. */
  exact: boolean;
  nodes: number;
  /** The most by which a better portfolio could lower the loss. */
  gap: number;
}

/** What has been decided of each asset. HELD counts toward the limit; LONG and SHORT also fix the side. */
const [EXEMPT, OPEN, OUT, HELD, LONG, SHORT] = [-1, 0, 1, 2, 3, 4];

interface Node {
  decided: Int8Array;
  weights: Vector;
  loss: number;
}

const SLACK = 1e-9;

/** How many of the limits on risk some portfolio within the bounds might break. */
function limitsInReach({ region: { lower }, limits: { volatilities, cvar } }: DiscreteProblem): number {
  const gross = 1 - 2 * sum(lower.map((low) => Math.min(low, 0)));
  const reachable = volatilities.filter(
    ({ covariance, deviation }) => gross * Math.sqrt(largestSize(covariance)) > deviation,
  );
  return reachable.length + Number(cvar !== undefined && gross * largestSize(cvar.risk.returns) > cvar.most);
}

/** The same for the same size of problem, so that results never depend on the machine. */
function nodeBudget(problem: DiscreteProblem): number {
  const { region, minimiser } = problem;
  const effort = minimiser.effort * 4 ** limitsInReach(problem);
  return Math.ceil(Math.max(200, 4000 * Math.min(1, (60 / region.lower.length) ** 2)) / effort);
}

function narrowed({ region, maxAssets, minPosition }: DiscreteProblem, decided: Int8Array): Region | undefined {
  const [lower, upper] = [region.lower.slice(), region.upper.slice()];
  const longOnly = lower.every((low) => low >= 0);
  const most = longOnly ? Math.min(maxAssets, Math.floor(1 / minPosition + SLACK)) : maxAssets;
  const places = most - decided.filter((state) => state >= HELD).length;
  const openRoom: number[] = [];
  let heldRoom = 0;
  decided.forEach((state, i) => {
    const tooSmall = upper[i] < minPosition && lower[i] > -minPosition;
    if (state === OUT || (state === OPEN && (places === 0 || tooSmall))) {
      [lower[i], upper[i]] = [Math.max(lower[i], 0), Math.min(upper[i], 0)];
    }
    if (state === LONG) lower[i] = Math.max(lower[i], minPosition);
    if (state === SHORT) upper[i] = Math.min(upper[i], -minPosition);
    if (state === OPEN) openRoom.push(Math.max(upper[i], 0));
    else heldRoom += upper[i];
  });
  // Without this count, proving that too few assets cannot hold the budget takes every combination.
  const room = heldRoom + sum(openRoom.sort((a, b) => (a === b ? 0 : b - a)).slice(0, places));
  return places >= 0 && room >= 1 - SLACK ? { ...region, lower, upper } : undefined;
}

function relax(problem: DiscreteProblem, decided: Int8Array, near?: Vector): Node | undefined {
  const region = narrowed(problem, decided);
  const weights = region && problem.minimiser.solve(region, problem.limits, near);
  return weights && { decided, weights, loss: problem.minimiser.lossOf(weights, problem.region) };
}

/** The best weights with the positions and sides of `w`. */
export function solveOnSupport(problem: DiscreteProblem, w: Vector): Vector | undefined {
  const sided = problem.minPosition > 0;
  const decided = Int8Array.from(w, (weight) => (weight === 0 ? OUT : !sided ? HELD : weight > 0 ? LONG : SHORT));
  return relax(problem, deciding(decided, problem.exempt, EXEMPT), w)?.weights;
}

/** The open positions that stand in the way, the largest first. None if the node's weights meet both limits. */
function offenders({ maxAssets, minPosition }: DiscreteProblem, { weights, decided }: Node): number[] {
  const positions = indices(weights.length).filter((i) => weights[i] !== 0 && decided[i] !== EXEMPT);
  const tooMany = positions.length > maxAssets;
  return positions
    .filter((i) => decided[i] === OPEN && (tooMany || Math.abs(weights[i]) < minPosition - SLACK))
    .sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]));
}

const deciding = (decided: Int8Array, assets: number[], state: number) => {
  const next = decided.slice();
  for (const i of assets) next[i] = state;
  return next;
};

/** Best first, with a dive from each node taken up. With `anyWillDo` it stops at the first portfolio. */
export function branchAndBound(problem: DiscreteProblem, near: Vector | undefined, anyWillDo = false): Search {
  const { region, minimiser, maxAssets, minPosition } = problem;
  const budget = nodeBudget(problem);
  const tie = 1e-11 * minimiser.scale;
  let best: Node | undefined;
  let nodes = 0;
  const promising = (node: Node) => !best || node.loss < best.loss - tie;
  const visit = (decided: Int8Array, from?: Vector) => {
    checkpoint();
    nodes++;
    const node = relax(problem, decided, from);
    if (!node || !promising(node)) return undefined;
    if (offenders(problem, node).length > 0) return node;
    best = node;
    return undefined;
  };
  const children = (node: Node) => {
    const [i] = offenders(problem, node);
    const sides = minPosition === 0 ? [HELD] : node.weights[i] > 0 ? [LONG, SHORT] : [SHORT, LONG];
    const placesLeft = node.decided.filter((state) => state >= HELD).length + 1 < maxAssets;
    const unchanged = placesLeft && Math.abs(node.weights[i]) >= minPosition;
    const possible = (state: number) => state !== SHORT || region.lower[i] <= -minPosition;
    return [...sides.filter(possible), OUT].flatMap((state) => {
      const decided = deciding(node.decided, [i], state);
      return unchanged && state === sides[0] ? { ...node, decided } : (visit(decided, node.weights) ?? []);
    });
  };

  const atRoot = Int8Array.from(region.lower, (low, i) => {
    if (low <= 0 && region.upper[i] >= 0) return OPEN;
    return minPosition === 0 ? HELD : low > 0 ? LONG : SHORT;
  });
  const root = visit(deciding(atRoot, problem.exempt, EXEMPT), near);
  // A first portfolio, from dropping the smallest positions a few at a time.
  for (let node = root; node;) {
    const inTheWay = offenders(problem, node);
    const positions = node.weights.filter((weight, i) => weight !== 0 && !problem.exempt.includes(i));
    const surplus = Math.max(positions.length - maxAssets, 0) || inTheWay.length;
    node = visit(deciding(node.decided, inTheWay.slice(-Math.ceil(surplus / 4)), OUT), node.weights);
  }

  let open = root ? [root] : [];
  const finished = () => (best ? anyWillDo || nodes >= budget : nodes >= 2 * budget);
  while (open.length > 0 && !finished()) {
    open = open.filter(promising).sort((a, b) => b.loss - a.loss);
    for (let node = open.pop(); node && promising(node);) {
      const [first, ...rest] = children(node).sort((a, b) => a.loss - b.loss);
      open.push(...rest);
      node = first;
    }
  }
  const bound = Math.min(...open.filter(promising).map(({ loss }) => loss));
  const exact = bound === Infinity;
  return { weights: best?.weights, exact, nodes, gap: exact || !best ? 0 : best.loss - bound };
}
