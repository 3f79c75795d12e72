import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { parse } from "yaml";
import { CLI, scratchFolder } from "../support/command.js";
import { chart, DAYS, KEY, levels, RATES, replaceProviders } from "./provider.js";

const { script, requests, stop } = await replaceProviders();
const { folder, write } = scratchFolder();
afterAll(stop);
beforeEach(() => {
  script.length = requests.length = 0;
  for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true });
});

/** It does not block, since the provider answers from this process. */
function run(line, key) {
  const options = { cwd: folder, env: { ...process.env, TIINGO_API_KEY: key }, maxBuffer: 1 << 28 };
  let child;
  const ended = new Promise((done) => {
    child = execFile(process.execPath, [CLI, ...line.split(" ")], options, (error, stdout, stderr) =>
      done({ status: error?.code ?? error?.signal ?? 0, stdout, stderr }),
    );
  });
  return Object.assign(ended, { child });
}

const json = async (line) => JSON.parse((await run(`${line} --json`)).stdout);
const read = (name) => readFileSync(join(folder, name), "utf8");
const strategy = (data) => write("my.strategy.yaml", `data: ${data}\nmethod: equal-weight\n`);
const lastReturn = (values) => values.at(-1) / values.at(-2) - 1;
const OLD = "Date,ASH\n2020-01-02,1\n";

describe("fetch with tickers", () => {
  test.each([
    ["yahoo", /tickers to Yahoo Finance at 127.*unofficial.*personal use/],
    ["tiingo", /tickers and your key to Tiingo/],
  ])("writes %s's adjusted prices, which a strategy reads back", async (provider, notice) => {
    const { status, stdout, stderr } = await run(`fetch ash,LOW ash OPEN --provider ${provider}`, KEY);
    expect([status, stderr, requests.length]).toEqual([0, expect.stringMatching(notice), 3]);
    expect(stdout).toMatch(new RegExp(`ASH +USD +${DAYS[0]} to ${DAYS.at(-1)}`));
    expect(read("prices.csv")).toMatch(/^# .* on \d{4}-\d\d-\d\d\n# Currency,USD,USD,USD\nDate,ASH,LOW,OPEN\n/);
    expect(JSON.stringify([stdout, stderr, read("prices.csv"), requests.map(({ url }) => url)])).not.toContain(KEY);
    strategy("{ prices: prices.csv }");
    const { series, periods } = await json("data my.strategy.yaml");
    expect([Object.keys(series), periods.at(-1)]).toEqual([["ASH", "LOW", "OPEN"], DAYS.at(-1)]);
    expect(series.LOW.at(-1)).toBeCloseTo(lastReturn(levels("LOW")), 12);
  });

  test("sends Yahoo no key, and keeps a ticker as text", async () => {
    expect((await run("fetch A/../B?X=1#Y ^GSPC", KEY)).status).toBe(0);
    expect(requests.map(({ url }) => url.split("?")[0].split("/").slice(4))).toEqual([
      ["A%2F..%2FB%3FX%3D1%23Y"],
      ["%5EGSPC"],
    ]);
    expect(JSON.stringify(requests)).not.toContain(KEY);
  });

  test("replaces an earlier download whole, and no other file", async () => {
    await run("fetch ASH ELM");
    expect(await run("fetch ASH")).toMatchObject({ status: 2, stderr: expect.stringContaining("would lose ELM") });
    script.push([200, chart({ times: ["2024-03-04T14:30Z"], prices: [7] })]);
    expect((await run("fetch ASH --output prices.csv")).status).toBe(0);
    expect(read("prices.csv")).toMatch(/\nDate,ASH\n2024-03-04,7\n$/);
    write("mine.csv", OLD);
    requests.length = 0;
    expect([(await run("fetch ASH -o mine.csv")).status, read("mine.csv"), requests]).toEqual([2, OLD, []]);
  });

  test("leaves a file that appears during the download", async () => {
    script.push((response) => (write("prices.csv", OLD), response.writeHead(503).end()));
    expect([(await run("fetch ASH")).status, read("prices.csv")]).toEqual([2, OLD]);
  });

  test("names a missing or refused key, and never shows one", async () => {
    for (const key of [undefined, "two\nlines"])
      expect((await run("fetch ASH --provider tiingo", key)).stderr).toMatch(/needs a key.*TIINGO_API_KEY/);
    expect(requests).toEqual([]);
    expect((await run("fetch ASH ELM --provider tiingo", "wrong")).stderr).toMatch(/refuses the key/);
    expect(requests).toHaveLength(1);
    script.push([200, `The key ${KEY} is over its limit.`]);
    expect((await run("fetch ASH --provider tiingo", KEY)).stderr).toContain("The key … is over its limit.");
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe("fetch with a strategy", () => {
  test("names each ticker that fails at its place, and replaces no file", async () => {
    for (const name of ["a.csv", "b.csv"]) write(name, OLD);
    const sources = "\n  - { file: a.csv, tickers: [ASH] }\n  - { file: b.csv, tickers: [NOSUCH1, ELM, NOSUCH2] }";
    strategy(`\n  prices:${sources}`);
    const { status, stderr } = await run("fetch my.strategy.yaml");
    expect([status, read("a.csv"), read("b.csv")]).toEqual([1, OLD, OLD]);
    expect(stderr.match(/\d+:\d+: error download-failed: \w+/g)).toEqual([
      "4:30: error download-failed: NOSUCH1",
      "4:44: error download-failed: NOSUCH2",
    ]);
  });

  test("is the only command that downloads, and the others say when it is due", async () => {
    const said = async () => (await json("check my.strategy.yaml")).diagnostics.map((d) => `${d.code}: ${d.message}`);
    strategy("{ prices: { file: data/prices.csv, tickers: [ASH, ELM] } }");
    expect([await said(), requests]).toEqual([[expect.stringMatching(/^not-downloaded: .*fetch/)], []]);
    expect((await run("fetch my.strategy.yaml")).status).toBe(0);
    expect((await said()).join()).not.toContain("fetch");
    strategy("{ prices: { file: data/prices.csv, tickers: [ASH, FIR] } }");
    expect(await said()).toContainEqual(expect.stringMatching(/^tickers-changed: .*no FIR, and still holds ELM/));
    expect(requests).toHaveLength(2);
  });

  test.each([
    "{ prices: prices.csv }",
    "{ prices: { file: my.strategy.yaml, tickers: [ASH] } }",
    "{ prices: { file: link.csv, tickers: [ASH] } }",
    "{ prices: { file: '*.csv', tickers: [ASH] } }",
    "{ prices: { file: a.csv, tickers: [ASH, '..'] } }",
    "{ prices: { file: a.csv, tickers: ['=1+1'] } }",
    "{ prices: [{ file: a.csv, tickers: [ASH] }, { file: ./a.csv, tickers: [ELM] }] }",
    "{ returns: { file: a.csv, tickers: [ASH] } }",
    "{ prices: a.csv, exchangeRates: { file: fx.csv, tickers: [USD], base: EUR } }",
  ])("sends nothing for %s", async (data) => {
    strategy(data);
    symlinkSync(join(folder, "my.strategy.yaml"), join(folder, "link.csv"));
    const { status, stderr } = await run("fetch my.strategy.yaml");
    expect([status, stderr, requests]).toEqual([1, expect.stringContaining("bad-download"), []]);
  });

  test("loses nothing to Ctrl-C", async () => {
    write("a.csv", OLD);
    strategy("{ prices: { file: a.csv, tickers: [ASH, ELM] } }");
    script.push(undefined, () => {});
    const running = run("fetch my.strategy.yaml");
    await vi.waitUntil(() => requests.length === 2, 60_000);
    running.child.kill("SIGINT");
    expect([(await running).status, read("a.csv"), readdirSync(folder).length]).toEqual(["SIGINT", OLD, 2]);
  });
});

describe("init", () => {
  test("goes from three tickers to weights, beside a file of the usual name", async () => {
    write("prices.csv", OLD);
    expect((await run("init ASH ELM FIR")).status).toBe(0);
    const { data } = parse(read("portfolio.strategy.yaml"));
    expect(data.prices).toMatchObject({ file: "prices-2.csv", tickers: ["ASH", "ELM", "FIR"] });
    const { methods } = await json("optimize portfolio.strategy.yaml");
    expect(Object.keys(methods[0].points[0].weights)).toEqual(expect.arrayContaining(["ASH", "ELM", "FIR"]));
    expect([(await run("init ASH ELM")).status, requests.length, read("prices.csv")]).toEqual([2, 3, OLD]);
  });

  test("converts pence into the currency of most tickers, at the ECB's rates", async () => {
    expect((await run("init OAK.L ASH ELM")).stderr).toContain("to the European Central Bank");
    expect(requests).toHaveLength(4);
    const { data } = parse(read("portfolio.strategy.yaml"));
    strategy(JSON.stringify({ prices: data.prices, exchangeRates: data.exchangeRates, currency: data.currency }));
    const { series } = await json("data my.strategy.yaml");
    const inDollars = levels("OAK.L").map((pence, t) => (pence * RATES.USD[t]) / RATES.GBP[t]);
    expect(series["OAK.L"].at(-1)).toBeCloseTo(lastReturn(inDollars), 12);
    expect((await run("fetch portfolio.strategy.yaml")).status).toBe(0);
  });

  test("takes Yahoo's pairs for a currency that the ECB lacks", async () => {
    expect((await run("init 2330.TW ASH ELM")).status).toBe(0);
    const { data } = parse(read("portfolio.strategy.yaml"));
    strategy(JSON.stringify({ prices: data.prices, exchangeRates: data.exchangeRates, currency: data.currency }));
    const { series } = await json("data my.strategy.yaml");
    const perDollar = levels("USDTWD=X");
    const inDollars = levels("2330.TW").map((price, t) => price / perDollar[t]);
    expect(series["2330.TW"].at(-1)).toBeCloseTo(lastReturn(inDollars), 12);
  });

  test("offers the histories of positions, and downloads them when asked", async () => {
    mkdirSync(join(folder, "account"));
    const rows = ["ASH,10,USD", "ELM.B,20,USD", "OAK,5,GBP", "99999ZZ11,1,USD"];
    write("account/positions.csv", ["Symbol,Quantity,Currency", ...rows].join("\n"));
    const { status, stderr } = await run("init account/positions.csv");
    expect([status, requests]).toEqual([1, []]);
    expect(stderr).toContain("OAK and 99999ZZ11");
    const [, offered] = /frontier-lens (init .*)/.exec(stderr);
    expect(offered).toBe(`init ${join("account", "positions.csv")} ASH ELM-B`);
    expect((await run(offered)).status).toBe(0);
    expect(parse(read("account/portfolio.strategy.yaml")).holdings.file).toBe("positions.csv");
  });

  test("writes nothing if a ticker fails", async () => {
    expect([(await run("init ASH NOSUCH")).status, readdirSync(folder)]).toEqual([1, []]);
  });
});

test.each([
  ["init PRICES", 1],
  ["init absent.csv other.csv", 2],
  ["init history.csv ASH", 2],
  ["init history.csv --provider yahoo", 2],
  ["init first second", 2],
  ["fetch history.csv", 2],
  ["fetch absent.strategy.yaml", 1],
  ["fetch absent.strategy.yaml ASH", 2],
  ["fetch ASH --provider other", 2],
])("no name of a file is sent as a ticker: %s", async (line, status) => {
  write("history.csv", OLD);
  for (const name of ["first", "second"]) mkdirSync(join(folder, name));
  expect([(await run(line)).status, requests, existsSync(join(folder, "prices.csv"))]).toEqual([status, [], false]);
});
