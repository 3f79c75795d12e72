/** All of the solver's tolerances. They apply after the matrix is scaled to a mean diagonal of 1. */
export const TOLERANCES = {
  /** Added to the diagonal, so that ties go to the smallest ‖w‖. */
  ridge: 1e-8,
  /** The largest relative residual that a direction may keep. */
  residual: 2e-13,
  /** A direction this slow beside the pull is refined once more. */
  slow: 1e-2,
  /** A slope this small beside the largest is rounding noise. */
  slope: 1e-11,
  /** A slack this small is a tie, which the least index wins, against cycling. */
  tie: 1e-14,
  /** A constraint whose pivot is smaller depends on those already active. */
  pivot: 1e-11,
  /** With an inverse larger than this, every solve is refined. */
  illConditioned: 1e4,
  /** A weight this near to a bound, to zero or to its holding is put there. */
  snap: 1e-11,
  /** A region that comes this near to holding a point counts as feasible. */
  feasible: 1e-10,
  /** How far a finished portfolio may be outside a constraint. */
  accepted: 1e-7,
  /** Where a path ends. Beyond it the variance no longer counts. */
  farthestTheta: 1e9,
};
