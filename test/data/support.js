import { strToU8, zipSync } from "fflate";
import { expect } from "vitest";
import { DataLoader } from "../../server/src/data/load.ts";
import { refuse } from "../../server/src/findings/finding.ts";

/** Files in memory, by name. A pattern may have one star. `reads` lists each file whose bytes were asked for. */
export function memoryFiles(contents) {
  const reads = [];
  const bytesOf = (file) => Buffer.from(contents[file.slice(1)]);
  return {
    reads,
    find(pattern, at) {
      const [before, after] = pattern.split("*");
      const fits = (name) => (after === undefined ? name === pattern : name.startsWith(before) && name.endsWith(after));
      const found = Object.keys(contents).filter(fits).sort();
      if (found.length === 0) refuse("file-not-found", at, `There is no file ${pattern}.`);
      return found.map((name) => `/${name}`);
    },
    open: (file) => ({ version: bytesOf(file).toString("base64"), read: () => (reads.push(file), bytesOf(file)) }),
  };
}

export const load = (data, contents) => new DataLoader().load(data, memoryFiles(contents));

/** Loads one file, x.csv. Settings of the source and of `data` may be mixed. */
export function loadAs(role, content, { frequency, from, to, ...source } = {}) {
  return load({ [role]: { file: "x.csv", ...source }, frequency, from, to }, { "x.csv": content });
}
export const prices = (content, settings) => loadAs("prices", content, settings);
export const returns = (content, settings) => loadAs("returns", content, settings);

/** A part of the history as plain arrays, rounded to ten places, with null for a gap. */
export function seriesIn({ history, findings }, part = "returns") {
  expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
  const plain = (value) => (Number.isNaN(value) ? null : Number(value.toFixed(10)) + 0);
  return Object.fromEntries([...history[part]].map(([name, values]) => [name, Array.from(values, plain)]));
}

export const codesOf = ({ findings }) => findings.map(({ code }) => code);

/** The one error of a load that must fail. */
export function errorIn({ history, findings }) {
  const errors = findings.filter(({ severity }) => severity === "error");
  expect(errors).toHaveLength(1);
  expect(history).toBeUndefined();
  return errors[0];
}

export const lines = (...rows) => `${rows.flat().join("\n")}\n`;

/** ISO dates from `first` on: weekdays, or every `step` days. */
export function days(first, length, step) {
  const dates = [];
  for (const date = new Date(first); dates.length < length; date.setUTCDate(date.getUTCDate() + (step ?? 1)))
    if (step || date.getUTCDay() % 6 !== 0) dates.push(date.toISOString().slice(0, 10));
  return dates;
}

export const monthEnds = (year, length) =>
  Array.from({ length }, (_, i) => new Date(Date.UTC(year, i + 1, 0)).toISOString().slice(0, 10));

/** Simulated returns, even between -size and size. */
export function noise(length, seed, size = 0.03) {
  let state = 7919 * seed + 13;
  return Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return Number((size * (2 * (state / 2147483647) - 1)).toFixed(6));
  });
}

/** Simulated prices. */
export function walk(length, seed, size) {
  let price = 100;
  return noise(length, seed, size).map((change) => Number((price *= 1 + change).toFixed(4)));
}

export const wide = (dates, columns) =>
  lines(
    `Date,${Object.keys(columns)}`,
    dates.map((date, t) => `${date},${Object.values(columns).map((values) => values[t] ?? "")}`),
  );

/** A workbook. A cell is a number, text, null, or `{ xml, attributes }`. Style 1 shows a date, and 2 a percentage. */
export function workbook(sheets, { properties = "", hidden = [], parts = {} } = {}) {
  const cell = (value, c, r) => {
    if (value === null) return "";
    const text = { attributes: 't="inlineStr"', xml: `<is><t>${value}</t></is>` };
    const { attributes = "", xml } = { number: { xml: `<v>${value}</v>` }, string: text }[typeof value] ?? value;
    return `<c r="${String.fromCharCode(65 + c)}${r + 1}" ${attributes}>${xml}</c>`;
  };
  const row = (cells, r) => `<row r="${r + 1}">${cells.map((value, c) => cell(value, c, r)).join("")}</row>`;
  const names = Object.keys(sheets);
  const entry = (name, i) => `<sheet name="${name}" r:id="s${i}" ${hidden.includes(name) ? 'state="hidden"' : ""}/>`;
  const all = {
    "xl/workbook.xml": `<workbook><workbookPr ${properties}/><sheets>${names.map(entry).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, i) => `<Relationship Id="s${i}" Target="worksheets/${i}.xml"/>`).join("")}</Relationships>`,
    "xl/styles.xml":
      '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="10"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/${i}.xml`,
        `<worksheet><sheetData>${sheets[name].map(row).join("")}</sheetData></worksheet>`,
      ]),
    ),
    ...parts,
  };
  return zipSync(Object.fromEntries(Object.entries(all).map(([name, text]) => [name, strToU8(text)])));
}

export const styled = (style, value) => ({ attributes: `s="${style}"`, xml: `<v>${value}</v>` });
