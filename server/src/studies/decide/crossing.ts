// Where a risk that mostly rises with x first meets a level.

export interface Trial {
  x: number;
  /** Undefined where there is no portfolio. */
  risk?: number;
}

export interface Search {
  /** Rising, from the cautious end. */
  grid: number[];
  /** As a share of the level. */
  tolerance: number;
  mostSteps: number;
}

/** Narrows down between two trials, of which one may have no portfolio: by the Illinois method, or else by halving. */
function narrow(
  low: Trial,
  high: Trial,
  trial: (x: number) => Trial,
  level: number,
  { tolerance, mostSteps }: Search,
): void {
  let [below, above, lastSide] = [1, 1, 0];
  for (let step = 0; step < mostSteps; step++) {
    const [short, past] = [below * (level - (low.risk ?? NaN)), above * ((high.risk ?? NaN) - level)];
    const next = trial(low.x + (high.x - low.x) * (short / (short + past) || 0.5));
    if (Math.abs((next.risk ?? NaN) - level) <= tolerance * level) return;
    const isLow = next.risk === undefined ? low.risk === undefined : next.risk < level;
    if (isLow) [low, below, above, lastSide] = [next, 1, lastSide < 0 ? above / 2 : above, -1];
    else [high, above, below, lastSide] = [next, 1, lastSide > 0 ? below / 2 : below, 1];
  }
}

/** The first crossing from the cautious end, or else the most cautious of the trials that come nearest. */
export function firstCrossing(
  riskAt: (x: number) => number | undefined,
  level: number,
  search: Search,
): Required<Trial> | undefined {
  let best: Required<Trial> | undefined;
  const miss = (risk: number) => Math.abs(risk - level) / level;
  const trial = (x: number): Trial => {
    const risk = riskAt(x);
    if (risk !== undefined && (!best || miss(risk) < miss(best.risk) - 1e-12)) best = { x, risk };
    return { x, risk };
  };
  let before: Trial | undefined;
  for (const x of search.grid) {
    const here = trial(x);
    const [mayBeBelow, mayBeAbove] = [before && !((before.risk ?? NaN) >= level), !((here.risk ?? NaN) <= level)];
    const isFound = () => best !== undefined && miss(best.risk) <= search.tolerance;
    if (!isFound() && before && mayBeBelow && mayBeAbove && (before.risk ?? here.risk) !== undefined) {
      narrow(before, here, trial, level, search);
      if (before.risk !== undefined && here.risk !== undefined) break;
    }
    if (isFound()) break;
    before = here;
  }
  return best;
}
