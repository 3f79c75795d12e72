/** The solver's tolerances, but for those of server/wasm alone. They apply after the matrix is scaled to a mean diagonal of 1. */
export const TOLERANCES = {
  /** Added to the diagonal, so that ties go to the smallest ‖w‖. */
  ridge: 1e-8,
  /** A slack this small is a tie. */
  tie: 1e-14,
  /** A weight this near to a bound, to zero or to its holding is put there. */
  snap: 1e-11,
  /** A region that comes this near to holding a point counts as feasible. */
  feasible: 1e-10,
  /** How far a finished portfolio may be outside a constraint. */
  accepted: 1e-7,
  /** Where a path ends. Beyond it the variance no longer counts. */
  farthestTheta: 1e9,
};
