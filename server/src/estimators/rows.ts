// A window's data on some of its periods, with whatever its young assets lack filled from those periods alone.
import { pick, pickRows, type Vector } from "../numerics/dense.js";
import { extendAgain } from "./extend-again.js";
import { extend, type Panel } from "./extension.js";
import { signalInPeriods } from "./signals.js";
import type { WindowData } from "./window.js";

export const panelOf = ({ returns, assets, benchmark }: WindowData): Panel => ({
  returns,
  size: assets.length,
  benchmark: benchmark.kind === "series" ? benchmark.returns : undefined,
});

/** Fills the returns in place. `seen` marks the periods of each column that lacks some. */
export function extended(data: WindowData, seen: Map<number, Uint8Array>): WindowData {
  return { ...data, young: seen.size > 0 ? extend(panelOf(data), seen, data.riskless) : undefined };
}

/** The returns are written into `room`, if that is given. */
export function dataOfRows(data: WindowData, kept: ArrayLike<number>, room?: Vector): WindowData {
  const { assets, returns, benchmark, series, young } = data;
  const picked: WindowData = {
    ...data,
    screen: undefined,
    returns: pickRows(returns, assets.length, kept, room),
    benchmark: benchmark.kind === "series" ? { kind: "series", returns: pick(benchmark.returns, kept) } : benchmark,
    signals: data.signals?.map((signal) => signalInPeriods(signal, kept)),
    series: series.size === 0 ? series : new Map([...series].map(([name, values]) => [name, pick(values, kept)])),
  };
  if (young) picked.young = extendAgain(panelOf(picked), young, kept);
  return picked;
}
