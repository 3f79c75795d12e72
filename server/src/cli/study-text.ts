// A simulation, and the data as it was read, in the terminal.
import { percentage } from "../contract/format.js";
import { settingText } from "../present/phrases.js";
import type { DataResult, SimulateResult } from "../contract/results.js";
import { count, listOf } from "../contract/wording.js";
import { table } from "./terminal.js";

export function simulateText({ name, truth, periods, runs, methods }: SimulateResult): string[] {
  const rows = methods.flatMap((method) =>
    method.points.flatMap((point) => {
      const rewards = point.target === undefined && point.rewards ? point.rewards : [point];
      return rewards.map(({ lambda, reward, standardError }) => [
        method.name,
        settingText({ ...point, lambda }),
        ...[point.mean, point.volatility, reward, standardError].map((figure) => percentage(figure, 3)),
      ]);
    }),
  );
  return [
    ...(name ? [name] : []),
    `${runs.toLocaleString("en-US")} simulated histories of ${count(periods, "period")}, from the ${truth}. The oracle knows the true moments.`,
    "",
    ...table([["", "", "mean", "volatility", "reward", "standard error"], ...rows], [0, 1]),
  ];
}

export function dataText({ periods, periodsPerYear, series, sources }: DataResult): string[] {
  const understood = sources.flatMap(
    ({ file, role, shape, column, units, frequency, from, to, rows, series: names, notes }) => [
      `${file} (${role})`,
      `  ${[shape, column && `column ${column}`, units, frequency, `${count(rows, "row")}${from ? ` from ${from} to ${to}` : ""}`].filter(Boolean).join("; ")}`,
      `  series: ${listOf(names)}`,
      ...notes.map((note) => `  ${note}`),
      "",
    ],
  );
  const rows = Object.entries(series).map(([name, values]) => {
    const known = values.filter((value) => value !== null);
    const [first, last] = [
      values.findIndex((value) => value !== null),
      values.findLastIndex((value) => value !== null),
    ];
    if (known.length === 0) return [name, "", "", "0"];
    const mean = known.reduce((a, b) => a + b) / known.length;
    const variance = known.reduce((total, value) => total + (value - mean) ** 2, 0) / known.length;
    const extremes = [Math.min, Math.max].map((most) => known.reduce((a, b) => most(a, b)));
    const figures = [periodsPerYear * mean, Math.sqrt(periodsPerYear * variance), ...extremes];
    return [
      name,
      periods[first],
      periods[last],
      String(known.length),
      String(last - first + 1 - known.length),
      ...figures.map((figure) => percentage(figure, 1)),
    ];
  });
  return [
    ...understood,
    `Returns: ${count(periods.length, "period")} from ${periods[0]} to ${periods.at(-1)}, ${periodsPerYear} a year`,
    ...table([["", "first", "last", "periods", "gaps", "mean a year", "volatility", "worst", "best"], ...rows]),
  ];
}
