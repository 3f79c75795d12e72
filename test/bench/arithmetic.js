// The moment kernel's rate, beside the most that one core does in WebAssembly: 128-bit multiplies and adds in registers.
import asc from "assemblyscript/asc";
import { range } from "../support/reference.js";
import { seconds, simulatedRows, source } from "./support.js";

// As many independent chains as the registers hold, so that none waits for another.
const CHAINS = range(13);
const PEAK = `export function spin(rounds: i32, seed: f64): f64 {
  const by = f64x2.splat(seed);
  ${CHAINS.map((k) => `let sum${k} = f64x2.splat(${k + 1});`).join("\n")}
  for (let i = 0; i < rounds; i++) {
    ${CHAINS.map((k) => `sum${k} = f64x2.add(f64x2.mul(sum${k}, by), by);`).join("\n")}
  }
  return ${CHAINS.map((k) => `f64x2.extract_lane(sum${k}, 0)`).join(" + ")};
}`;

async function bestRate(operations, work) {
  let fastest = Infinity;
  for (let k = 0; k < 200; k++) fastest = Math.min(fastest, await seconds(work));
  return operations / fastest / 1e9;
}

export async function benchArithmetic(_, report) {
  const { binary } = await asc.compileString(PEAK, { optimizeLevel: 3, runtime: "stub", enable: ["simd"] });
  const { spin } = (await WebAssembly.instantiate(binary)).instance.exports;
  const peak = await bestRate(1e6 * 4 * CHAINS.length, () => spin(1e6, 1));
  report("one core's peak in WebAssembly", peak, "GFLOP/s");
  for (const [m, n] of [
    [50, 120],
    [500, 1260],
  ]) {
    const [data, weights] = [Float64Array.from(simulatedRows(m, n).flat()), new Float64Array(n).fill(1 / n)];
    const [into, repeats] = [source.weightedMoments(data, m, weights), m < 100 ? 300 : 1];
    const rate = await bestRate(repeats * n * m * (m + 1), () =>
      range(repeats).forEach(() => source.weightedMoments(data, m, weights, into)),
    );
    report(
      `moments of ${m} assets × ${n} periods`,
      rate,
      "GFLOP/s",
      `${Math.round((100 * rate) / peak)}% of that peak`,
    );
  }
}
