import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { backtestWeightsCsv, csv, tradesCsv, weightsCsv } from "../../server/src/present/csv.ts";

const read = (text) => Papa.parse(text.slice(0, -1), { delimiter: ",", newline: "\n" }).data;

describe("CSV", () => {
  it("keeps every number exactly, and lets no text be a formula or break a row", () => {
    const name = fc.string({ unit: fc.oneof(fc.constantFrom(...'=+-@,"\n\t\r \u001b'), fc.constantFrom(..."aé株")) });
    const rows = fc.array(fc.tuple(name, fc.double({ noNaN: true, noDefaultInfinity: true })));
    const holds = (written) => {
      const [, ...found] = read(csv(["name", "value"], written));
      expect(found.map(([, value]) => value)).toEqual(written.map(([, value]) => String(value)));
      for (const [text] of found) expect(text).not.toMatch(/^\s*[=+\-@]|\p{Cc}/u);
    };
    fc.assert(fc.property(rows, holds), { seed: 1 });
  });

  it("gives each method's chosen weights by name", () => {
    const weights = JSON.parse('{ "7203": 0.25, "__proto__": 0.75 }');
    const methods = [{ name: "npeb", chosen: 1, points: [{ weights: {} }, { weights }] }];
    expect(weightsCsv({ assets: ["__proto__", "7203"], methods })).toBe("asset,npeb\n__proto__,0.75\n7203,0.25\n");
  });

  it("leaves out the orders where there are no prices", () => {
    const trades = [{ asset: "A", heldWeight: 0.5, targetWeight: 0.25, finalWeight: 0.25, order: null }];
    expect(read(tradesCsv({ trades, money: null }))).toEqual([
      ["asset", "held_weight", "target_weight", "final_weight", "weight_change"],
      ["A", "0.5", "0.25", "0.25", "-0.25"],
    ]);
  });

  it("keeps a rebalance that held nothing, with its reason", () => {
    const rebalances = [{ period: "2001-01", lambda: null, weights: {}, fallback: "No asset had a history." }];
    const [, row] = read(backtestWeightsCsv({ methods: [{ name: "npeb", rebalances }] }));
    expect(row).toEqual(["npeb", "2001-01", "", "", "", "No asset had a history."]);
  });
});
