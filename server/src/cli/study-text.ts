// A simulation, and the data as it was read, in the terminal.
import type { DataResult, SimulateResult } from "../contract/results.js";
import { count, listOf } from "../contract/wording.js";
import { figure, tabulate } from "../present/cells.js";
import { simulationSection, simulationText } from "../present/simulation.js";
import { paragraphs, tableLines } from "./terminal.js";

export const simulateText = (result: SimulateResult): string[] =>
  paragraphs([result.name, simulationText(result)], simulationSection(result));

function summaryOf(name: string, values: (number | null)[]) {
  const known = values.filter((value) => value !== null);
  const [first, last] = [values.findIndex((value) => value !== null), values.findLastIndex((value) => value !== null)];
  const mean = known.reduce((a, b) => a + b, 0) / known.length;
  const variance = known.reduce((total, value) => total + (value - mean) ** 2, 0) / known.length;
  const [worst, best] = [Math.min, Math.max].map((most) => known.reduce((a, b) => most(a, b), known[0]));
  return { name, length: known.length, first, last, mean, variance, worst, best };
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
  const table = tabulate(
    Object.entries(series).map(([name, values]) => summaryOf(name, values)),
    [
      ["series", ({ name }) => name],
      ["first", ({ first }) => periods[first]],
      ["last", ({ last }) => periods[last]],
      ["periods", ({ length }) => figure(length, "count")],
      ["gaps", ({ first, last, length }) => length > 0 && figure(last - first + 1 - length, "count")],
      ["mean a year", ({ mean, length }) => length > 0 && figure(periodsPerYear * mean, "percent")],
      ["volatility", ({ variance, length }) => length > 0 && figure(Math.sqrt(periodsPerYear * variance), "percent")],
      ["worst", ({ worst }) => figure(worst, "percent")],
      ["best", ({ best }) => figure(best, "percent")],
    ],
  );
  return [
    ...understood,
    `Returns: ${count(periods.length, "period")} from ${periods[0]} to ${periods.at(-1)}, ${periodsPerYear} a year`,
    ...tableLines(table),
  ];
}
