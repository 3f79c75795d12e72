// The loops over rows of numerics/split-regression.ts. They have no branches, since a resample's rows come in no order.
import { Doubles, Integers } from "./arrays";

/**
 * Lists the rows that are to be inside and outside, and updates `sides`. Row t is row `drawn[t]` of `wanted`. Rows that enter are listed from the
 * start of `moved`, and those that leave from its `end`. `counts` gets the number inside, and where those lists stop.
 */
export function splitRows(
  wanted: usize,
  drawn: Integers,
  sides: Integers,
  n: i32,
  inside: Integers,
  outside: Integers,
  moved: Integers,
  end: i32,
  counts: Integers,
): void {
  // prettier-ignore
  let within = 0, entering = 0, leaving = end;
  for (let t = 0; t < n; t++) {
    const own = <i32>load<u8>(wanted + drawn[t]);
    const change = own - sides[t];
    sides[t] = own;
    inside[within] = t;
    outside[t - within] = t;
    moved[entering] = t;
    moved[leaving - 1] = t;
    within += own;
    entering += <i32>(change > 0);
    leaving -= <i32>(change < 0);
  }
  counts[0] = within;
  counts[1] = entering;
  counts[2] = leaving;
}

export function writeColumn(column: Doubles, stride: i32, rows: Integers, values: Doubles, count: i32): void {
  for (let k = 0; k < count; k++) column[rows[k] * stride] = values[k];
}
