// FUZZ_RUNS=50000 npx vitest run test/data/properties searches for longer, and FUZZ_SEED elsewhere.
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readNumber } from "../../server/src/data/parse/numbers.ts";
import { CODES } from "../../server/src/contract/codes.ts";
import { days, lines, load, loadAs, noise, prices, seriesIn, styled, walk, wide, workbook } from "./support.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 600);
const check = (share, ...parts) =>
  fc.assert(fc.property(...parts), { seed: Number(process.env.FUZZ_SEED ?? 3), numRuns: Math.ceil(share * RUNS) });

/** Three assets over about half a year, each with its own listing date and holidays. */
const market = fc
  .record({ seed: fc.nat(9999), length: fc.integer({ min: 70, max: 140 }), start: fc.nat(700) })
  .map(({ seed, length, start }) => {
    const dates = days(days("2019-01-01", start + 1, 1).at(-1), length);
    const column = (i) => {
      const closed = noise(length, seed + 100 + i, 1);
      return walk(length, seed + i).map((price, t) => (t < 9 * i || (i > 0 && closed[t] > 0.93) ? null : 12 * price));
    };
    return { dates, columns: { A: column(0), "B b": column(1), 7203: column(2) } };
  });

const SPELLINGS = [
  (y, m, d) => `${y}-${m}-${d}`,
  (y, m, d) => `${d}.${m}.${y}`,
  (y, m, d) => `${+m}/${+d}/${y.slice(2)}`,
  (y, m, d) => y + m + d,
  (y, m, d) => `${y}-${m}-${d}T23:00:00-05:00`,
];
const dialect = fc.record({
  separator: fc.constantFrom(",", ";", "\t", "|"),
  locale: fc.constantFrom("en-US", "de-DE", "fr-FR", "de-CH"),
  spelling: fc.constantFrom(...SPELLINGS),
  gap: fc.constantFrom("", "NA", "null", "#N/A"),
  newline: fc.constantFrom("\n", "\r\n"),
  title: fc.constantFrom([], [["Simulated prices"], []]),
  shape: fc.constantFrom("wide", "long", "across"),
  isReversed: fc.boolean(),
});

function save({ dates, columns }, { separator, locale, spelling, gap, newline, title, shape, isReversed }) {
  const format = new Intl.NumberFormat(locale, { minimumFractionDigits: 4, maximumFractionDigits: 4 });
  const names = Object.keys(columns);
  const rows = dates.map((date, t) => [
    spelling(...date.split("-")),
    ...names.map((name) => (columns[name][t] === null ? gap : format.format(columns[name][t]))),
  ]);
  if (isReversed) rows.reverse();
  const upright = [["Date", ...names], ...rows];
  const table = {
    wide: upright,
    long: [
      ["Date", "Ticker", "Close"],
      ...rows.flatMap(([date, ...cells]) => cells.map((cell, i) => [date, names[i], cell])),
    ],
    across: upright[0].map((_, c) => upright.map((row) => row[c])),
  }[shape];
  const quote = (cell) => (cell.includes(separator) ? `"${cell}"` : cell);
  return [...title, ...table].map((row) => row.map(quote).join(separator) + newline).join("");
}

test("however a table is saved, the history is the same to the last bit", () => {
  check(0.2, market, dialect, dialect, (data, one, other) => {
    const { history, findings } = prices(save(data, one));
    expect(findings).toEqual([]);
    expect(prices(save(data, other)).history).toEqual(history);
  });
});

test("monthly returns agree with a plain computation, from prices and from daily returns", () => {
  check(0.1, market, ({ dates, columns }) => {
    const loaded = prices(wide(dates, columns), { frequency: "monthly" });
    const daily = prices(wide(dates, columns)).history;
    const asText = Object.fromEntries([...daily.returns].map(([name, values]) => [name, [...values]]));
    const compounded = loadAs("returns", wide(daily.periods, asText), { frequency: "monthly" }).history;
    for (const [name, values] of Object.entries(columns)) {
      const lastBefore = (limit) => values.findLast((price, t) => price !== null && dates[t] < limit) ?? NaN;
      loaded.history.periods.forEach((month, t) => {
        const expected = lastBefore(`${month}-99`) / lastBefore(month) - 1;
        expect(loaded.history.returns.get(name)[t]).toBe(expected);
        if (!Number.isNaN(expected))
          expect(compounded.returns.get(name)[compounded.periods.indexOf(month)]).toBeCloseTo(expected, 12);
      });
    }
  });
});

test("rows from a period on change nothing before it", () => {
  check(
    0.1,
    market,
    fc.constantFrom("daily", "weekly", "monthly"),
    fc.nat(),
    fc.boolean(),
    ({ dates, columns }, frequency, pick, isCut) => {
      const read = (data) => {
        const renamed = (prefix, change) =>
          wide(
            dates,
            Object.fromEntries(
              Object.entries(data).map(([name, values]) => [
                prefix + name,
                values.map((value, t) => value && change(value, t)),
              ]),
            ),
          );
        const moves = noise(dates.length, 5);
        const files = {
          p: renamed("", (x) => x),
          x: renamed("x", (x) => x),
          y: renamed("y", (x) => x / 400),
          r: renamed("r", (x, t) => moves[t] + x / 1e6),
        };
        return load(
          {
            prices: "p",
            returns: ["r", { file: "y", units: "annual-percent" }],
            predictors: "x",
            marketCaps: "p",
            frequency,
          },
          files,
        );
      };
      const before = read(columns);
      const { periods } = before.history;
      const last = periods[Math.ceil(periods.length / 2) - 1 + (pick % Math.ceil(periods.length / 2))];
      const isLater = (t) => dates[t] > `${last}-99`;
      const altered = (values, i) =>
        values.map((value, t) => (!isLater(t) ? value : isCut && i > 0 ? null : value && 1.2 * value));
      const after = read(
        Object.fromEntries(
          Object.entries(columns).map(([name, values], i) => [name, altered(values, name === "A" ? 0 : i + 1)]),
        ),
      );
      const upTo = (loaded, part) =>
        Object.entries(seriesIn(loaded, part)).map(([name, values]) => [
          name,
          values.slice(0, loaded.history.periods.indexOf(last) + 1),
        ]);
      for (const part of ["returns", "predictors", "marketCaps", "prices"])
        expect(upTo(after, part)).toEqual(upTo(before, part));
    },
  );
});

const FIXTURES = ["one-asset", "several-assets"].flatMap((kind) => {
  const folder = new URL(`../fixtures/data/${kind}/`, import.meta.url);
  return readdirSync(folder).map((name) => readFileSync(new URL(name, folder)));
});
const PLAIN = lines("Set,A,B", "T1,0.01,0.02", "T2,-0.03,0.01", "T3,0.02,");
const SEEDS = [
  ...FIXTURES,
  ...[
    PLAIN,
    lines("PERMNO,date,PRC,RET,SHROUT,DLRET", "1,20010131,-10,C,5,", "1,20010228,11,0.1,5,-0.3", "2,20010228,9,-99,7,"),
  ].flatMap((text) => Array(8).fill(Buffer.from(text))),
  gzipSync(PLAIN),
  Buffer.from(zipSync({ "a.csv": strToU8(PLAIN), "b.csv": FIXTURES[0] }, { level: 0, mtime: "2020-01-01" })),
  Buffer.from(
    workbook({
      S: [
        ["Date", "A"],
        [styled(1, 43861), 1],
        [styled(1, 43890), 1.1],
      ],
    }),
  ),
];
const PIECES = [
  "",
  ",",
  ";",
  "\t",
  "\n",
  "\r",
  '"',
  " ",
  "-",
  ".",
  "%",
  "0",
  "1e308",
  "1e-320",
  "-1",
  "NaN",
  "Date",
  "Close",
  "Ticker",
  "__proto__",
  "\0",
  "\ufeff",
  "1600-01-01",
  "2200-12-31",
  "1999",
  'sep="\n',
  "\n\n,A\n",
];
const mutation = fc.tuple(
  fc.nat(),
  fc.nat(12),
  fc.oneof(fc.constantFrom(...PIECES).map(Buffer.from), fc.uint8Array({ maxLength: 3 }), fc.nat()),
);
const mutate = (bytes, [where, dropped, put]) => {
  const at = where % (bytes.length + 1);
  const piece = typeof put === "number" ? bytes.subarray(put % (bytes.length + 1)).subarray(0, 60) : put;
  return Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at + (dropped === 12 ? bytes.length : dropped))]);
};
const settings = fc.record(
  {
    units: fc.constantFrom("percent", "log", "annual-percent", "decimal"),
    column: fc.constantFrom("Close", "A", "%"),
    decimal: fc.constantFrom(".", ","),
    dateFormat: fc.constantFrom("DD/MM/YYYY", "YYYYMMDD", "%d%m%y", "x"),
    timing: fc.constant("start"),
  },
  { requiredKeys: [] },
);

test("damaged files give findings or sound numbers, and never a throw", () => {
  const roles = fc.constantFrom("prices", "prices", "returns", "predictors", "marketCaps");
  const frequencies = fc.constantFrom(undefined, undefined, "daily", "weekly", "monthly");
  check(
    3,
    fc.constantFrom(...SEEDS),
    fc.array(mutation, { maxLength: 4 }),
    roles,
    fc.oneof(fc.constant({}), settings),
    frequencies,
    (seed, mutations, role, more, frequency) => {
      const files = { x: mutations.reduce(mutate, seed), base: wide(days("2024-01-30", 4), { Z: [1, 1.1, 1.2, 1.1] }) };
      const base = role === "prices" || role === "returns" ? {} : { prices: "base" };
      const { history, findings } = load({ ...base, [role]: { file: "x", ...more }, frequency }, files);
      expect(history === undefined).toBe(findings.some(({ severity }) => severity === "error"));
      for (const { code, message } of findings) {
        expect(CODES).toHaveProperty(code);
        expect(message.replace(/"(\\.|[^"])*"/g, "")).not.toMatch(/undefined|NaN|\[object/);
      }
      if (!history) return;
      expect(new Set(history.periods).size).toBe(history.periods.length);
      for (const part of ["returns", "prices", "predictors", "marketCaps"])
        for (const values of history[part].values()) {
          expect(values).toHaveLength(history.periods.length);
          expect(
            values.filter((value) => Math.abs(value) === Infinity || (part !== "predictors" && value < -1)),
          ).toHaveLength(0);
        }
    },
  );
});

test("a number reads to the same bits as in JavaScript", () => {
  const digits = (minLength) => fc.string({ unit: fc.constantFrom(..."0123456789"), minLength, maxLength: 12 });
  check(3, fc.constantFrom("", "-"), digits(1), digits(0), (sign, whole, fraction) => {
    const expected = Number(`${sign}${whole}.${fraction}`);
    for (const mark of ".,") expect(readNumber(sign + whole + mark + fraction, mark)).toBe(expected);
  });
});
