// The solver's WebAssembly kernels, against a library's inverse.
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { Arena, padded } from "../../server/src/numerics/arena.ts";
import { inverseArrays } from "../../server/src/solver/kkt-inverse.ts";
import { market, randomFor, vector } from "../support/problems.js";
import { expectClose, momentsOf, scaled } from "../support/reference.js";

test.each([3, 8, 21])("as %i assets join and leave, the inverse keeps solving their system", (m) => {
  const [random, stride] = [randomFor(m), padded(m)];
  const sigma = scaled(momentsOf(market(random, m, 100)).sigma, 200);
  const arena = new Arena(3 * stride * stride + 10 * stride);
  const { kernels } = arena;
  const [matrix, right] = [arena.doubles(stride * stride), arena.doubles(stride)];
  sigma.forEach((row, i) => matrix.set(row, i * stride));
  right.set(vector(m, () => random.normal()));
  const arrays = inverseArrays(arena, stride);
  arena.bind({ ...arrays, matrix, assets: m, total: m });
  arrays.position.fill(-1, 1);
  kernels.startInverse();
  const joined = new Set([0]);
  for (let step = 0; step < 100; step++) {
    const asset = 1 + random.below(m - 1);
    expect(joined.delete(asset) ? kernels.removeMember(asset) : joined.add(asset) && kernels.addMember(asset)).toBe(1);
    const members = [...arrays.members.subarray(0, joined.size)];
    expect(new Set(members)).toEqual(joined);
    const system = new Matrix(sigma).selection(members, members);
    const expected = solve(system, Matrix.columnVector(members.map((i) => right[i]))).to1DArray();
    // Without refinement, which would mend a wrong inverse.
    kernels.solveMembers(right.byteOffset);
    expectClose(arrays.solution.subarray(0, joined.size), expected, 1e-10);
    const kept = members.map((_, p) => [...arrays.system.subarray(p * stride, p * stride + joined.size)]);
    expect(kept).toEqual(system.to2DArray());
  }
});
