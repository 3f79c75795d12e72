import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { loadPositions } from "../../server/src/data/positions/load.ts";
import { matcher } from "../../server/src/strategy/symbols.ts";
import { engine, folderWith, solve } from "./solving.js";
import { lines, memoryFiles, monthEnds, walk, wide, workbook } from "./support.js";

const MONTHS = monthEnds(2015, 60);
const fixture = (broker) => readFileSync(`test/fixtures/positions/${broker}.csv`, "utf8");
const endingAt = (last, seed) => walk(60, seed).map((price, _, all) => ((price * last) / all[59]).toFixed(4));
const PRICES = wide(MONTHS, { ASH: endingAt(50, 1), "ELM-B": endingAt(200, 2), FIR: endingAt(20, 3) });

function run(positions, { holdings, data, files } = {}) {
  const folder = folderWith({ "p.csv": PRICES, "U5550123.csv": positions, ...files });
  const strategy = {
    data: { prices: "p.csv", ...data },
    method: "equal-weight",
    holdings: { file: "U5550123.csv", ...holdings },
  };
  return solve("optimize", stringify(strategy), folder);
}
const orders = ({ trades }) => Object.fromEntries(trades.trades.map(({ asset, order }) => [asset, order]));
const messageOf = ({ diagnostics }, wanted) => diagnostics.find(({ code }) => code === wanted)?.message;
function read(text) {
  const findings = [];
  return { rows: loadPositions({ file: "x.csv" }, memoryFiles({ "x.csv": text }), findings)?.rows, findings };
}

describe("a broker's export", () => {
  test.each([
    ["fidelity", 73000],
    ["schwab", 68100],
    ["vanguard", 68100],
    ["interactive-brokers", 68100],
  ])("%s is read as downloaded, and no account's number comes out", async (broker, value) => {
    const outcome = await run(fixture(broker));
    expect(outcome.trades.money.value).toBeCloseTo(value, 6);
    expect([orders(outcome).ASH.heldShares, orders(outcome)["ELM-B"].heldShares]).toEqual([1300, 10.5]);
    expect(outcome.diagnostics.filter(({ code }) => /total|mismatch|mixed/.test(code))).toEqual([]);
    expect(JSON.stringify(outcome, (_, one) => (typeof one === "number" ? 0 : one))).not.toContain("555");
  });

  test("a bond without a history is sold aloud, or kept at the broker's value", async () => {
    const sold = await run(fixture("fidelity"));
    expect(orders(sold)["99999ZZ11"]).toMatchObject({ shares: -5000, value: -4900 });
    expect(messageOf(sold, "holding-sold")).toContain("99999ZZ11");
    const kept = await run(fixture("fidelity"), { holdings: { others: "keep", keep: ["ELM.B"] } });
    expect([orders(kept)["99999ZZ11"].shares, orders(kept)["ELM-B"].shares]).toEqual([0, 0]);
    expect(kept.methods[0].points[0].weights.ASH).toBeCloseTo((73000 - 4900 - 2100) / 73000 / 2, 12);
    expect(messageOf(kept, "holding-without-history")).toContain("99999ZZ11");
  });

  const european = {
    "e.csv": wide(MONTHS, { XX0000000011: endingAt(40, 1) }),
    "u.csv": wide(MONTHS, { "Simulated Elm": endingAt(200, 2) }),
    "fx.csv": wide(MONTHS, { EURUSD: endingAt(1.25, 4) }),
  };

  test("DEGIRO's positions match by ISIN or by name, and are valued in euros", async () => {
    const data = { currency: "EUR", prices: ["e.csv", { file: "u.csv", currency: "USD" }], exchangeRates: "fx.csv" };
    const outcome = await run(fixture("degiro"), { data, files: european });
    expect(outcome.trades.money).toMatchObject({ currency: "EUR", pricedAt: "2019-12-31" });
    expect(outcome.trades.money.value).toBeCloseTo(54680, 6);
    expect(orders(outcome)["Simulated Elm"]).toMatchObject({ price: 160, heldShares: 10.5 });
    expect(messageOf(outcome, "positions-read")).toContain("SIMULATED ELM INC as Simulated Elm");
  });

  test.each([{}, { currency: "EUR" }])(
    "its dollars give no orders while nothing converts them, with %j",
    async (data) => {
      const outcome = await run(fixture("degiro"), { data: { prices: ["e.csv", "u.csv"], ...data }, files: european });
      expect(messageOf(outcome, "mixed-currencies")).toContain("Simulated Elm in USD");
      expect([outcome.trades, outcome.current]).toEqual([undefined, undefined]);
    },
  );

  test("a price that is not the broker's is named, and pence for pounds give no orders", async () => {
    const holding = (price) => run(lines("Symbol,Quantity,Price", `ASH,100,${price}`));
    const old = await holding(60);
    expect(messageOf(old, "price-mismatch")).toContain("ASH (50 on 2019-12-31, against 60)");
    expect(orders(old).ASH.price).toBe(50);
    expect((await holding(0.5)).trades).toBeUndefined();
  });

  test("a symbol with an ending is not added to the plain one that is held beside it", async () => {
    const outcome = await run(lines("Symbol,Quantity,Price", "ASH,100,50.00", "ASH.PA,40,25.00"));
    expect([orders(outcome).ASH.heldShares, orders(outcome)["ASH.PA"].heldShares]).toEqual([100, 40]);
  });

  test("cash and shares that are written are added to the file's", async () => {
    const { trades } = await run(fixture("schwab"), { holdings: { cash: 900, shares: { "ELM.B": 5 } } });
    expect(trades.money.value).toBeCloseTo(70000, 6);
  });

  test("the file is watched, also while it is missing", async () => {
    const folder = folderWith({ "p.csv": PRICES });
    const text = "data: { prices: p.csv }\nholdings: { file: later.csv }";
    const { inputs, findings } = await engine.run({ study: "validate", text, folder });
    expect(inputs).toContain(join(folder, "later.csv"));
    expect(findings).toMatchObject([{ code: "file-not-found", at: { path: ["holdings", "file"] } }]);
  });
});

describe("the reader", () => {
  test("tells cash from funds and tickers that only sound like it", () => {
    const { rows } = read(
      lines(
        "Ticker,Name,Shares,Price,Value",
        "CASH,Simulated Bank,10,60.00,600.00",
        "COWS,Simulated Cash Flow Fund,10,55.00,550.00",
        "NA,Simulated Total Return,2,5.00,10.00",
        "USD,,250,1,250.00",
        "Cash,,,,40.00",
        "Total,,,,1450.00",
      ),
    );
    expect(rows.map(({ symbol, isCash }) => [symbol, isCash])).toEqual([
      ["CASH", false],
      ["COWS", false],
      ["NA", false],
      ["USD", true],
      ["Cash", true],
    ]);
  });

  test("reads a workbook, and a short position", () => {
    const { rows } = read(
      workbook({
        Positions: [
          ["Symbol", "Qty"],
          ["ASH", 1.234],
          ["ELM", -20],
        ],
      }),
    );
    expect(rows.map(({ quantity }) => quantity)).toEqual([1.234, -20]);
  });

  test("finds a pending amount in the column before its own", () => {
    const shifted = fixture("fidelity").replace("Activity,,,,,-$500.25", "Activity,,,,-$500.25,");
    expect(read(shifted).rows).toEqual(read(fixture("fidelity")).rows);
  });

  test("reads headers in any case or width", () => {
    const degiro = fixture("degiro");
    for (const change of [(text) => text.toLowerCase(), (text) => text.toUpperCase()])
      expect(read(degiro.replace(/.*/, change)).rows).toEqual(read(degiro).rows);
    expect(read(fixture("schwab").replace("(Quantity)", "（Quantity）")).rows).toEqual(read(fixture("schwab")).rows);
  });

  test("names the rows of a table that it does not know, and does not read them as positions", () => {
    const { rows, findings } = read(lines("Symbol,Shares,Price", "ASH,4,50.5", "", "Watched,Target,Note", "ELM,210,7"));
    expect([rows.length, findings]).toMatchObject([1, [{ code: "data-left-out", origin: { line: 5 } }]]);
  });

  test("warns where the rows miss their total", () => {
    const { findings } = read(fixture("schwab").replace(/^"ELM.*\n/m, ""));
    expect(findings).toMatchObject([{ code: "positions-total", origin: { line: 7 } }]);
  });

  test.each([
    ["a quantity that is text", "Account,Symbol,Shares\nZ55501234,ASH,Z55501234\nZ55501234,ELM,4\n", "bad-number", 2],
    ["no quantity", "Symbol,Shares\nASH,\nELM,4\n", "bad-positions", 2],
    ["cash without an amount", "Symbol,Shares,Worth\nASH,4,200\nCash,,50\n", "bad-positions", 3],
    ["a word after the quantity", "Symbol,Shares\nAsh,12 shs\nElm,4\n", "bad-number", 2],
    ["no symbol", "Symbol,Shares\n,3\nELM,4\n", "bad-positions", 2],
    ["an open separator", 'Symbol,Shares\nASH,"1,200"\n', "ambiguous-decimal", 2],
    ["a cell too many", "Symbol,Shares,Price\nASH,1,200,50.5\nELM,4,20.5\n", "ragged-row", 2],
    ["a last row cut short", "Symbol,Shares,Price,Value\nELM,4,20.5,82\nASH,12", "file-incomplete", 3],
    ["trades", "Trade Date,Action,Symbol,Quantity\n2019-01-02,Buy,ASH,4\n", "bad-positions", undefined],
    ["a history", "Date,Symbol,Shares\n2019-01-02,ASH,4\n2019-01-03,ASH,4\n", "bad-positions", undefined],
    ["prices", PRICES, "bad-positions", undefined],
  ])("refuses %s", (_, text, code, line) => {
    const { rows, findings } = read(text);
    expect([rows, findings.length, findings[0].code, findings[0].origin?.line]).toEqual([undefined, 1, code, line]);
    expect(findings[0].message).not.toContain("5550");
  });
});

test("symbols match across spellings and vendors' endings, but never across classes or exchanges", () => {
  const match = matcher(["BRK-B", "aaa.us", "VOD.L", "BF.A", "XY.DE", "XY.PA", "RY.TO"]);
  const found = ["BRK.B", "BRK/B", "brk b", "AAA", "VOD", "BRK", "BF", "BF.B", "XY", "RY.US"].map(
    (symbol) => match({ symbol, description: "" })?.series,
  );
  expect(found).toEqual(["BRK-B", "BRK-B", "BRK-B", "aaa.us", "VOD.L", ...Array(5).fill(undefined)]);
});

test.each(["", "p.csv", "positions.csv"])(
  "a starter from “%s” takes the positions beside the prices",
  async (picked) => {
    const folder = folderWith({ "p.csv": PRICES, "positions.csv": fixture("fidelity") });
    const { text, findings } = await engine.starter(join(folder, picked), folder);
    expect(findings).toEqual([]);
    expect(parse(text)).toMatchObject({
      data: { prices: "p.csv" },
      holdings: { file: "positions.csv", others: "keep" },
    });
    const outcome = await solve("optimize", `${text}\nbootstrap: { samples: 5 }`, folder);
    expect(orders(outcome)["99999ZZ11"].shares).toBe(0);
  },
);

test("a starter asks for prices where it has only positions, and passes over positions in other things", async () => {
  const alone = folderWith({ "positions.csv": "Symbol,Shares\nASH,4\nELM,5\nFIR,7\nOAK,9\nYEW,3\n" });
  expect((await engine.starter(alone, alone)).findings[0].message).toContain("files of prices");
  const folder = folderWith({ "p.csv": PRICES, "positions.csv": fixture("degiro") });
  expect(parse((await engine.starter(join(folder, "p.csv"), folder)).text).holdings).toBeUndefined();
});
