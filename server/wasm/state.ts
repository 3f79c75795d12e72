// The sizes and arrays of one solver/active-set.ts, which explains them, and binds them by name to its own instance.
/* eslint-disable prefer-const -- they are set from outside */
import { NO_DOUBLES, NO_INTEGERS } from "./arrays";

export let assets = 0;
export let total = 0;
export let stride = 0;
export let ridge: f64 = 0;
export let tie: f64 = 0;

export let matrix = NO_DOUBLES;
export let point = NO_DOUBLES;
export let gradient = NO_DOUBLES;
export let low = NO_DOUBLES;
export let high = NO_DOUBLES;
export let side = NO_DOUBLES;
export let pull = NO_DOUBLES;

export let lower = NO_DOUBLES;
export let upper = NO_DOUBLES;
export let held = NO_DOUBLES;
export let costs = NO_DOUBLES;
export let kinkedRows = NO_INTEGERS;
export let kinkedSlopes = NO_DOUBLES;

export let means = NO_DOUBLES;
export let steps = NO_DOUBLES;
export let movers = NO_INTEGERS;
export let moverSlopes = NO_DOUBLES;

/** The rate of change of `point`. */
export let velocity = NO_DOUBLES;
/** The side of each asset that rests and could move, and else 0. */
export let resting = NO_DOUBLES;

/** The members, and the place among them of each asset and row, or −1. */
export let members = NO_INTEGERS;
export let position = NO_INTEGERS;
/** 0, 1, 2… */
export let inOrder = NO_INTEGERS;
/** The members' part of `matrix`, and its inverse. */
export let system = NO_DOUBLES;
export let inverse = NO_DOUBLES;
/** The last solve by member: its right-hand side, its answer and its residual. */
export let right = NO_DOUBLES;
export let solution = NO_DOUBLES;
export let residual = NO_DOUBLES;
/** The whole matrix times the answer. */
export let product = NO_DOUBLES;
export let spare = NO_DOUBLES;
