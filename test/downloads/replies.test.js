import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ecb } from "../../server/src/downloads/ecb.ts";
import { DownloadFault } from "../../server/src/downloads/request.ts";
import { tiingo } from "../../server/src/downloads/tiingo.ts";
import { yahoo } from "../../server/src/downloads/yahoo.ts";
import { chart } from "./provider.js";

const read = (provider, body, ticker = "ASH", status = 200) =>
  provider.read({ status, body: Buffer.from(typeof body === "string" ? body : JSON.stringify(body)) }, ticker);
const daysOf = (listing) => Object.fromEntries(read(yahoo, chart(listing)).byDay);

describe("Yahoo", () => {
  test.each([
    ["Australia/Sydney", ["2024-01-14T23:00Z", "2024-07-15T00:00Z"]],
    ["Europe/London", ["2024-01-15T00:00Z", "2024-07-14T23:00Z"]],
    ["America/New_York", ["2024-01-16T01:00Z", "2024-07-15T13:30Z"]],
  ])("rows are dated in %s, in both seasons", (zone, times) => {
    expect(daysOf({ zone, times, prices: [1, 2], gmtoffset: 0 })).toEqual({ "2024-01-15": 1, "2024-07-15": 2 });
  });

  test("a null is a gap, and the latest trade replaces its day", () => {
    const times = ["2024-03-04T14:30Z", "2024-03-05T14:30Z", "2024-03-06T14:30Z", "2024-03-06T19:12Z"];
    expect(daysOf({ times, prices: [10, null, 11, 12] })).toEqual({ "2024-03-04": 10, "2024-03-06": 12 });
    expect(daysOf({ times, prices: [10, 9, 11, null] })["2024-03-06"]).toBe(11);
  });

  test("a price in single precision gets its cents back", () => {
    expect(daysOf({ times: ["2024-03-04T14:30Z"], prices: [Math.fround(244.87)] })["2024-03-04"]).toBe(244.87);
  });

  const one = { times: ["2024-03-04T14:30Z"], prices: [1] };
  test.each([
    ["no rows", {}],
    ["closes alone", { ...one, prices: undefined }],
    ["monthly rows", { ...one, dataGranularity: "1mo" }],
    ["an unknown zone", { ...one, zone: "Nowhere/Else" }],
    ["more prices than times", { ...one, prices: [1, 2] }],
    ["text for a price", { ...one, prices: ["1"] }],
  ])("a reply with %s is refused", (_, listing) => {
    expect(() => daysOf(listing)).toThrow(DownloadFault);
  });
});

test("Tiingo's listings get their currencies", () => {
  const currencies = ["BRK-B", "600000", "900901", "200002"].map((ticker) => read(tiingo, [], ticker).currency);
  expect(currencies).toEqual(["USD", "CNY", "USD", "HKD"]);
});

test("the ECB's rates are named as pairs, keep their gaps, and are refused if cut short", () => {
  const text = "Date,USD,ISK,\n2024-03-05,1.2,N/A,\n2024-03-04,1.1,150,\n";
  for (const ticker of ["ISK", "isk", "EURISK"])
    expect(read(ecb, text, ticker)).toEqual({ name: "EURISK", byDay: new Map([["2024-03-04", 150]]) });
  expect(() => read(ecb, text, "TWD")).toThrow(/no rate.*EURTWD=X/);
  expect(() => read(ecb, text.slice(0, -3), "ISK")).toThrow(DownloadFault);
});

test("any reply gives dated numbers, or a fault that can be told", () => {
  const some = fc.array(fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.integer()), { minLength: 2, maxLength: 2 });
  const nearlyYahoo = fc.tuple(some, some).map(([timestamp, prices]) => {
    const reply = chart({ prices });
    reply.chart.result[0].timestamp = timestamp;
    return reply;
  });
  const nearlyTiingo = some.map(([date, adjClose]) => [{ date, adjClose }]);
  const bodies = fc.oneof(fc.jsonValue(), fc.string(), fc.constant("PK\x03\x04"), nearlyYahoo, nearlyTiingo);
  const holds = (provider, body, status) => {
    try {
      const { byDay } = read(provider, body, "USD", status);
      return [...byDay].every(([day, price]) => /^\d{4}-\d\d-\d\d$/.test(day) && Number.isFinite(price));
    } catch (error) {
      return error instanceof DownloadFault;
    }
  };
  const property = fc.property(fc.constantFrom(yahoo, tiingo, ecb), bodies, fc.constantFrom(200, 404), holds);
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
