/**
 * For a falling f with f(0) > 0 ≥ f(1), narrows down on the root until −tolerance ≤ f ≤ 0.
 * The Illinois method, with a bisection whenever three steps fail to halve the interval.
 */
export function narrowToRoot(f: (x: number) => number, atZero: number, atOne: number, tolerance: number): void {
  let [low, high, above, below, lastSide, earlierWidth] = [0, 1, atZero, atOne, 0, 1];
  for (let step = 1, reached = atOne; reached < -tolerance && high - low > 1e-15; step++) {
    const slow = step % 4 === 0 && high - low > earlierWidth / 2;
    if (step % 4 === 0) earlierWidth = high - low;
    const secant = low + ((high - low) * (above + tolerance / 2)) / (above - below);
    const at = !slow && secant > low && secant < high ? secant : (low + high) / 2;
    const value = f(at);
    if (value > 0) [low, above, below, lastSide] = [at, value, lastSide > 0 ? below / 2 : below, 1];
    else [high, below, reached, above, lastSide] = [at, value, value, lastSide < 0 ? above / 2 : above, -1];
  }
}
