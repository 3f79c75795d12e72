import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { loadPositions } from "../../server/src/data/positions/load.ts";
import { withCheckpoint } from "../../server/src/numerics/checkpoint.ts";
import { matcher } from "../../server/src/strategy/symbols.ts";
import { total } from "../support/reference.js";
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

  test("can be cancelled at any row", () => {
    let checks = 0;
    const stop = () => {
      if (++checks > 2000) throw new Error("cancelled");
    };
    const text = lines("Symbol,Shares", ...Array(1000).fill("ASH,4"));
    expect(() => withCheckpoint(stop, () => read(text))).toThrow("cancelled");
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
    ["sales among lots", "Symbol,Side,Quantity,Last Price\nASH,Buy,4,50\nASH,Sell,4,50\n", "bad-positions", 2],
    ["a history", "Date,Symbol,Shares\n2019-01-02,ASH,4\n2019-01-03,ASH,4\n", "bad-positions", undefined],
    ["prices", PRICES, "bad-positions", undefined],
  ])("refuses %s", (_, text, code, line) => {
    const { rows, findings } = read(text);
    expect([rows, findings.length, findings[0].code, findings[0].origin?.line]).toEqual([undefined, 1, code, line]);
    expect(findings[0].message).not.toContain("5550");
  });
});

const HEAD = "Symbol,Quantity,Price,Value";
const [ASH, FIR] = ["ASH,100,50.00,5000.00", "FIR,200,20.00,4000.00"];
const summaryOf = (rows) =>
  rows.map((row) => `${row.isCash ? "cash" : row.symbol || row.description} ${row.value?.amount}`);
const doubtsOf = (findings) => findings.filter(({ severity }) => severity !== "info").map(({ code }) => code);

describe("a position counts once", () => {
  test.each([
    ["a total with a quantity", [HEAD, ASH, FIR, "Total,300,,9000.00"]],
    ["a row of sums", [HEAD, ASH, FIR, "Total,300,70.00,9000.00"]],
    ["a row of sums without values", ["Symbol,Quantity,Price", "ASH,100,50.00", "FIR,200,20.00", "Total,300,70.00"]],
    ["a total above its rows", [HEAD, "Total,,,9000.00", ASH, FIR]],
    ["subtotals by name", [HEAD, ASH, "ASH Total,100,50.00,5000.00", FIR, "Total for FIR,200,,4000.00"]],
    ["subtotals by kind", [HEAD, "STOCKS", ASH, "Total Stocks,,,5000.00", "ETFS", FIR, "Summe Fonds,,,4000.00"]],
    ["headings with a sum", [HEAD, "Equities,,,9000.00", "Simulated sector,,,9000.00", ASH, FIR, "Total,,,9000.00"]],
    [
      "lots under dates",
      [HEAD, ASH, "2015-03-02,60,50.00,3000.00", ",40,50.00,2000.00", FIR, "Lot 1,200,20.00,4000.00"],
    ],
    [
      "lots of one name, by the total",
      [HEAD, ASH, "ASH,60,50.00,3000.00", "ASH,40,50.00,2000.00", FIR, "Total,,,9000"],
    ],
    [
      "lots of one name, by their dates",
      [`${HEAD},Acquired`, `${ASH},Various`, `${ASH},2015-03-02`, `${FIR},2016-01-04`],
    ],
    [
      "lots of one name, by their costs",
      [`${HEAD},Cost Basis`, "ASH,60,50.00,3000,900", "ASH,40,50.00,2000,700", `${ASH},1600`, `${FIR},9`],
    ],
    [
      "a plan's row",
      [`Account,Name,${HEAD}`, "Plan,Simulated window,,9000,1.00,9000.00", `Own,,${ASH}`, `Own,,${FIR}`],
    ],
    [
      "a table of the lots",
      [HEAD, ASH, FIR, "", "Tax lots", `${HEAD},Acquired`, `${FIR},2015-03-02`, `${ASH},2016-01-04`],
    ],
    [
      "a total in the column of accounts",
      [`Account,${HEAD}`, `Own,${ASH}`, `,${FIR}`, "Own Total,,300,,9000", "Total,,300,70,9000"],
    ],
    ["a repeated header", [HEAD, ASH, HEAD, FIR]],
  ])("beside %s", (_, text) => {
    const { rows, findings } = read(lines(...text));
    expect([summaryOf(rows), doubtsOf(findings), new Set(rows.map(({ account }) => account)).size]).toEqual([
      ["ASH 5000", "FIR 4000"],
      [],
      1,
    ]);
  });

  test.each([
    ["two equal purchases", [HEAD, ASH, ASH]],
    [
      "dated purchases",
      [`${HEAD},Acquired`, `${ASH},2014-01-02`, "ASH,60,50.00,3000,2015-01-02", "ASH,40,50.00,2000,2016-01-04"],
    ],
    ["funds named Total", ["Name,Value", "Total Stock Market,5000", "Simulated Bond,5000"]],
    ["values that add up by chance", ["Name,Value", "Simulated Ash,5000", "Simulated Elm,3000", "Simulated Fir,2000"]],
    ["a house that is worth as much as a position", [HEAD, ASH, "House,,,5000.00"]],
    ["cash that is", [HEAD, ASH, "Total cash,,,5000.00"]],
  ])("and %s all count", (_, text) => {
    const { rows, findings } = read(lines(...text));
    expect([total(rows.map(({ value }) => value.amount)), doubtsOf(findings)]).toEqual([10000, []]);
  });

  test.each([
    ["a row that the total lacks", [HEAD, "TECH,90,100.00,9000.00", ASH, FIR, "Total,,,9000.00"], 5],
    ["a total above the table", ['Total value:,"12,000.00"', HEAD, ASH, FIR], 1],
    ["a value that is not quantity times price", [HEAD, ASH, "FIR,200,20.00,6000.00"], 3],
    ["rows that may be lots", [HEAD, ASH, "ASH,60,50.00,3000.00", "ASH,40,50.00,2000.00"], 3],
  ])("or there are no orders, as with %s", async (_, text, line) => {
    const outcome = await run(lines(...text));
    expect([outcome.trades, outcome.current]).toEqual([undefined, undefined]);
    expect(messageOf(outcome, "positions-total")).toContain(`line ${line}:`);
  });

  test("a price in another unit is no fault where the data confirms the value", async () => {
    const outcome = await run(lines(HEAD, "ASH,100,43.00,5000.00", FIR, "OAK 50 C,2,1.50,300.00"));
    expect([outcome.trades.money.value, messageOf(outcome, "positions-total")]).toEqual([9300, undefined]);
  });
});

test.each([
  ["a column", ["Symbol,Long/Short,Quantity,Price", "ASH,Long,100,50", "FIR,Short,200,20"]],
  ["a side beside the sign", ["symbol,side,qty,current_price", "ASH,long,100,50", "FIR,short,-200,20"]],
  ["the value", [HEAD, ASH, "FIR,200,20.00,(4000.00)", "Total,,,1000.00"]],
  ["the quantity alone", [HEAD, ASH, "FIR,-200,20.00,4000.00"]],
  ["a heading", [HEAD, "Long positions", ASH, "Short positions", FIR]],
])("a short position is known by %s", (_, text) => {
  const { rows, findings } = read(lines(...text));
  expect([rows.map(({ quantity }) => quantity), summaryOf(rows), findings]).toEqual([
    [100, -200],
    ["ASH 5000", "FIR -4000"],
    [],
  ]);
});

test.each([
  [
    "above the table",
    ["Stock value:,5000.00", "Total cash:,750.00", "Available cash:,700.00", "Total value:,5750.00", "", HEAD, ASH],
  ],
  ["in one cell above it", ["Cash balance: $750.00", HEAD, ASH]],
  ["in a summary", ["Account,Cash Balance,Buying Power,Account Value", "Joint,750.00,1500.00,5750.00", "", HEAD, ASH]],
  ["above it and in it", ["Cash:,750.00", HEAD, ASH, "Cash,,,750.00"]],
  ["below it", [HEAD, ASH, "", "Cash balance:,750.00", "Buying power:,1500.00"]],
  ["under a heading", [`Name,${HEAD}`, `,${ASH}`, "Liquidités", "Compte courant,,,,750.00"]],
  ["below short positions", [HEAD, ASH, "Short positions", "Cash,,,750.00"]],
  ["in another language", [HEAD, ASH, "Efectivo,,,750.00"]],
  ["in a column that is not known", [`Titel,${HEAD}`, `,${ASH}`, "Barbestand,,,,750.00"]],
  ["in a fund's list", [`${HEAD},Asset Class`, `${ASH},Equity`, "ZZZLA,750,1.00,750.00,Money Market"]],
  ["priced per 100", [`${HEAD},Name`, `${ASH},`, "EUR,600,125.00,750.00,EUR CASH"]],
])("cash is counted %s", (_, text) => {
  const { rows, findings } = read(lines(...text));
  expect([summaryOf(rows), doubtsOf(findings)]).toEqual([["ASH 5000", "cash 750"], []]);
});

test("among several currencies, a value without a name is not dropped in silence", () => {
  const { findings } = read(lines(`${HEAD},Currency`, `${ASH},USD`, `${FIR},EUR`, ",,,4000.00,EUR", ",,,750.00,EUR"));
  expect(findings).toMatchObject([{ code: "data-left-out", origin: { line: 5 } }]);
});

test.each([
  ["titles", ["Mine", HEAD, ASH, "Cash:,750.00", "", "Ours", HEAD, FIR], ["Mine", "Ours"]],
  [
    "labels",
    ["Account,555 012 34", HEAD, ASH, "Cash,,,750.00", "Account,Depot 555 098 76", HEAD, FIR],
    ["…1234", "Depot"],
  ],
  ["totals", [HEAD, ASH, "Cash,,,750.00", "Total:,,,5750.00", HEAD, FIR, "Total:,200,,4000.00"], ["x (1)", "x (2)"]],
])("accounts are told apart by %s", (_, text, labels) => {
  const { rows, accounts, isInDoubt } = loadPositions({ file: "x.csv" }, memoryFiles({ "x.csv": lines(...text) }), []);
  const inFirst = summaryOf(rows.filter(({ account }) => account === 0));
  expect([accounts.map(({ label }) => label), inFirst, isInDoubt]).toEqual([labels, ["ASH 5000", "cash 750"], false]);
});

test("a future's notional is no wealth, and a fund of futures is", () => {
  const { rows, findings } = read(
    lines(`${HEAD},Name`, "ZZH4,1,4800.00,240000.00,", `${ASH},Simulated Managed Futures`, "Total,,,5000.00,"),
  );
  expect([summaryOf(rows), findings]).toMatchObject([["ASH 5000"], [{ severity: "warning", origin: { line: 2 } }]]);
});

test.each([
  ["Cost Basis Total", "3000.00"],
  ["Average Cost", "30.00"],
  ["Unrealized Gain/Loss ($)", "2000.00"],
  ["Cost", "3000.00"],
  ["Cost", "30.00"],
])("the basis is taken from %s of %s", async (header, cell) => {
  const { order } = (
    await run(lines(`${HEAD},${header}`, `ASH,120,50.00,6000.00,${cell === "30.00" ? cell : 1.2 * cell}`))
  ).trades.trades[0];
  expect(order.gain).toBeCloseTo(-order.shares * 20, 9);
});

describe("names", () => {
  test("of columns make a file usable, and one that is wrong is refused where it is written", async () => {
    const file = lines("Papper;Styck;Fack", "ASH;100;Mine", "FIR;50;Ours");
    const columns = { symbol: "papper", quantity: "Styck", account: "Fack" };
    const { trades } = await run(file, { holdings: { columns } });
    expect([trades.money.value, Object.keys(trades.accounts)]).toEqual([6000, ["Mine", "Ours"]]);
    const findings = [];
    loadPositions({ file: "x.csv", columns: { ...columns, cost: "Pris" } }, memoryFiles({ "x.csv": file }), findings);
    expect(findings).toMatchObject([{ severity: "error", at: { path: ["holdings", "columns", "cost"] } }]);
  });

  test("of positions are offered where a series has the same price, and the fix ends the needless sale", async () => {
    const file = lines("Name,Quantity,Price", "SIMULATED TIMBER INC,100,50.00", "SIMULATED OTHER,10,33.00");
    const folder = folderWith({ "p.csv": PRICES, "a.csv": file });
    const text = "data: { prices: p.csv }\nholdings: { file: a.csv }";
    const { findings } = await engine.run({ study: "validate", text, folder });
    const edit = { op: "set", path: ["holdings", "names", "SIMULATED TIMBER INC"], value: "ASH" };
    expect(findings.find(({ code }) => code === "same-price").fixes).toMatchObject([{ edits: [edit] }]);
    const outcome = await run(file, {
      holdings: { names: { "Simulated Timber Inc": "ASH", "SIMULATED OTHER": "cash" } },
    });
    expect([orders(outcome).ASH.heldShares, outcome.trades.money.value, messageOf(outcome, "holding-sold")]).toEqual([
      100,
      5330,
      undefined,
    ]);
  });

  test("of accounts are told apart without their whole numbers", () => {
    const text = lines(
      `Account Number,Account Name,${HEAD}`,
      `55501234,IRA,${ASH}`,
      `55509876,IRA,${ASH}`,
      `5551,,${ASH}`,
    );
    const { accounts } = loadPositions({ file: "x.csv" }, memoryFiles({ "x.csv": text }), []);
    expect(accounts.map(({ label }) => label)).toEqual(["IRA …1234", "IRA …9876", "…51"]);
  });

  test("an account that two files list is refused", () => {
    const findings = [];
    const files = memoryFiles({ "a.csv": fixture("vanguard"), "b.csv": fixture("vanguard") });
    expect(loadPositions({ file: ["a.csv", "b.csv"] }, files, findings)).toBeUndefined();
    expect(findings).toMatchObject([{ code: "bad-positions", at: { path: ["holdings", "file", 1] } }]);
  });
});

describe("currencies", () => {
  const priced = (...names) => wide(MONTHS, Object.fromEntries(names.map((name, i) => [name, endingAt(450, i + 1)])));
  const cash = lines("Symbol,Value", "Cash,50000");
  const london = { file: "l.csv", currency: "GBp" };

  test.each([
    ["tickers' endings", { "p.csv": priced("ASH", "ELM.DE") }, {}],
    ["an ending and the account", { "p.csv": priced("1234.T", "5678.T") }, { currency: "USD" }],
    ["a sign on one source", { "l.csv": priced("Elm (£)") }, { prices: ["p.csv", "l.csv"] }],
    ["a setting on one source", { "l.csv": priced("OAK.L") }, { currency: "GBP", prices: ["p.csv", london] }],
  ])("that only %s show are not added up", async (_, files, data) => {
    const outcome = await run(cash, { files, data });
    expect([outcome.trades?.money ?? null, messageOf(outcome, "mixed-currencies")]).toEqual([null, expect.any(String)]);
  });

  test.each([
    ["one exchange", { "p.csv": priced("ASH.DE", "ELM.PA") }, {}],
    ["classes of shares", { "p.csv": priced("ASH.B", "ELM", "Bonds US") }, {}],
    ["a source's own word", { "p.csv": priced("ASH", "ELM.L") }, { prices: { file: "p.csv", currency: "USD" } }],
  ])("are one, with %s", async (_, files, data) => {
    const outcome = await run(cash, { files, data });
    expect([outcome.trades.money.value, messageOf(outcome, "currency-assumed")]).toEqual([50000, undefined]);
  });

  test("the broker's pounds are not the data's, unless its prices or a setting say so", async () => {
    const file = (value) => lines("Symbol,Quantity,Value (£)", `ASH,100,${value}`);
    expect(messageOf(await run(file(4000)), "mixed-currencies")).toContain("an unstated currency");
    expect((await run(file(5000))).trades.money.currency).toBe("GBP");
    expect((await run(file(4000), { data: { currency: "GBP" } })).trades.money.value).toBe(5000);
  });

  test("pence in a plain table are known by the data's price", async () => {
    const settings = { files: { "l.csv": priced("OAK.L", "YEW.L") }, data: { currency: "GBP", prices: london } };
    const plain = ["Symbol,Quantity,Price,Average Cost", "OAK.,1000,450,250"];
    const { trades } = await run(lines(...plain), settings);
    expect([trades.money.value, trades.money.gain]).toEqual([4500, 500 * 2]);
    const withOther = await run(lines(...plain, "BOX,10,300,250"), settings);
    expect([withOther.trades, messageOf(withOther, "price-mismatch")]).toEqual([
      undefined,
      expect.stringContaining("BOX"),
    ]);
  });
});

test("symbols match without a separator, a leading zero or a last point", () => {
  const match = matcher(["BRK-B", "0700.HK", "0005", "BP.L", "BT-A.L", "ASHX"]);
  const found = ["BRKB", "700", "700.HK", "5", "BP.", "BT.A", "700.T"].map(
    (symbol) => match({ symbol, description: "" })?.series,
  );
  expect(found).toEqual(["BRK-B", "0700.HK", "0700.HK", "0005", "BP.L", "BT-A.L", undefined]);
  expect(match({ symbol: "", description: "Simulated Ash Fund (ASHX)" }).series).toBe("ASHX");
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
