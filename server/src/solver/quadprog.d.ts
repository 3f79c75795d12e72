declare module "quadprog" {
  /** Arrays start at index 1, and are overwritten. `message` is empty on success. */
  export function solveQP(
    matrix: number[][],
    linear: number[],
    constraints: number[][],
    limits: number[],
    equalities: number,
  ): { solution: number[]; message: string };
}
