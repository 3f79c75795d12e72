// The solver's WebAssembly kernels, against plain loops and a library's inverse.
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { Arena, padded } from "../../server/src/numerics/arena.ts";
import { ActiveSet, AT_HIGH, AT_LOW, FREE, LOCKED } from "../../server/src/solver/active-set.ts";
import { KktInverse } from "../../server/src/solver/kkt-inverse.ts";
import { market, oneOf, randomFor, vector } from "../support/problems.js";
import { expectClose, inner, momentsOf, range, scaled } from "../support/reference.js";

test.each([3, 8, 21])("as %i assets join and leave, the inverse keeps solving their system", (m) => {
  const [random, stride] = [randomFor(m), padded(m)];
  const sigma = scaled(momentsOf(market(random, m, 100)).sigma, 200);
  const arena = new Arena(2 * stride * stride + 10 * stride);
  const [matrix, right] = [arena.doubles(stride * stride), arena.doubles(stride)];
  sigma.forEach((row, i) => matrix.set(row, i * stride));
  right.set(vector(m, () => random.normal()));
  const kkt = new KktInverse(arena, matrix, stride, m);
  kkt.rebuild([0]);
  for (let step = 0; step < 100; step++) {
    const asset = 1 + random.below(m - 1);
    expect(kkt.members.subarray(0, kkt.size).includes(asset) ? kkt.remove(asset) : kkt.add(asset)).toBe(true);
    const members = [...kkt.members.subarray(0, kkt.size)];
    const system = new Matrix(sigma).selection(members, members);
    const expected = solve(system, Matrix.columnVector(members.map((i) => right[i]))).to1DArray();
    // Without refinement, which would mend a wrong inverse.
    arena.kernels.solveMembers(right.byteOffset, kkt.size);
    expectClose(kkt.solution.subarray(0, kkt.size), expected, 1e-10);
    expect(arena.kernels.checkSolution(kkt.size)).toBeLessThan(1e-22);
    expectClose(
      kkt.product.subarray(0, m),
      sigma.map((row) =>
        inner(
          members.map((i) => row[i]),
          expected,
        ),
      ),
      1e-10,
    );
  }
});

test.each([1, 2, 7, 50])("the ratio test and the move over %i assets equal plain loops", (m) => {
  const state = new ActiveSet(m, m + 2);
  const { point, gradient, low, high, side, pull, velocity, distances, kernels } = state;
  const { product } = state.kkt;
  for (const random of range(200).map(randomFor)) {
    for (const j of range(m + 2)) {
      side[j] = oneOf(random, [FREE, FREE, AT_LOW, AT_HIGH, LOCKED]);
      [low[j], high[j], point[j]] = [
        oneOf(random, [0, -Infinity]),
        oneOf(random, [1, Infinity]),
        oneOf(random, [0, 1e-15, 0.25, 0.5]),
      ];
      velocity[j] = side[j] === FREE ? oneOf(random, [0, 1e-9, -1, 2]) : 0;
      [gradient[j], pull[j], product[j]] = [side[j] * random.below(3), random.normal(), random.normal()];
    }
    const expected = range(m).map((i) => {
      const room = velocity[i] > 0 ? high[i] - point[i] : point[i] - low[i];
      const [slack, closing] =
        side[i] === FREE ? [room, Math.abs(velocity[i])] : [side[i] * gradient[i], side[i] * (pull[i] - product[i])];
      return side[i] === LOCKED || closing <= 1e-6 ? Infinity : slack < 1e-14 ? 0 : slack / closing;
    });
    expect(kernels.nearestAsset(1e-6, 1e-6, 1e-14)).toBe(expected.indexOf(Math.min(...expected)));
    expect([...distances.subarray(0, m)]).toEqual(expected);

    const moved = [
      point.map((value, j) => value + 0.3 * velocity[j]),
      gradient.map((value, j) => value + 0.3 * (product[j] - pull[j])),
    ];
    kernels.advance(0.3);
    expect([point, gradient]).toEqual(moved);
  }
});
