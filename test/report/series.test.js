import { describe, expect, it } from "vitest";
import {
  autocorrelations,
  byMonth,
  drawdownsOf,
  growthOf,
  movingAverage,
  rolling,
} from "../../server/src/present/series.ts";

describe("compounding", () => {
  it("grows an amount, and never recovers from a loss of everything", () => {
    expect(growthOf([0.5, -0.5, -1.5, -2], 100)).toEqual([150, 75, 0, 0]);
  });

  it("measures a fall from the highest value so far, the start included", () => {
    expect(drawdownsOf([-0.5, 3, -0.25])).toEqual([-0.5, 0, -0.25]);
  });

  it("gathers weeks into months, and finds none in quarters", () => {
    const months = byMonth(["2020-01-24", "2020-01-31", "2020-02-07"], [0.5, 0.5, -0.25]);
    expect(Object.fromEntries(months)).toEqual({ "2020-01": 1.25, "2020-02": -0.25 });
    expect(byMonth(["2020-Q1"], [0.1]).size).toBe(0);
  });

  it("gives yearly figures over whole windows only", () => {
    expect(movingAverage([1, 2, 6], 2)).toEqual([null, 1.5, 4]);
    // Two quarters that make 1.5 make 2.25 in a year. Their variance is 0.125, or 0.5 in a year.
    expect(rolling([0, 0.5, 0.5], 2, 4)).toEqual({ cagr: [null, 1.25, 4.0625], volatility: [null, Math.sqrt(0.5), 0] });
  });
});

describe("autocorrelations", () => {
  it("match a series worked by hand", () => {
    // Deviations −2, −1, 0, 1, 2: products sum to 4 at lag 1 and −1 at lag 2, and squares to 10.
    expect(autocorrelations([1, 2, 3, 4, 5], 20)).toEqual({ values: [0.4, -0.1], band: 1.96 / Math.sqrt(5) });
  });

  it("never take a gap for a zero, and do not exist for a constant", () => {
    expect(autocorrelations([null, 1, 2, 3, 4, 5, null], 20).values).toEqual([0.4, -0.1]);
    expect(autocorrelations([0.01, 0.01, 0.01, 0.01], 20).values).toEqual([]);
  });
});
