// A server on loopback that answers as Yahoo, Tiingo and the ECB do, with simulated prices.
import { strToU8, zipSync } from "fflate";
import { once } from "node:events";
import { createServer } from "node:http";

export const KEY = "simulated-key-0123";
export const URL_VARIABLE = "FRONTIER_LENS_PROVIDER_URL";

const DAY_MS = 86_400_000;

/** The weekdays of nine years. */
export const DAYS = Array.from({ length: 3287 }, (_, i) => new Date(Date.UTC(2016, 0, 1) + i * DAY_MS))
  .filter((date) => date.getUTCDay() % 6 !== 0)
  .map((date) => date.toISOString().slice(0, 10));

/** A random walk that its name fixes. */
export function levels(name, start = 50, spread = 0.03) {
  let state = [...name].reduce((hash, letter) => (hash * 131 + letter.charCodeAt(0)) % 2147483647, 7);
  let level = start;
  return DAYS.map(() => {
    state = (state * 48271) % 2147483647;
    level *= 1 + spread * (state / 2147483647 - 0.49);
    return Number(level.toFixed(4));
  });
}

export const RATES = { USD: levels("USD", 1.1, 0.005), GBP: levels("GBP", 0.8, 0.005) };

/** The adjusted prices differ from the closes, so that a test can tell which were taken. */
export const chart = ({ times, prices, currency = "USD", zone = "America/New_York", ...meta }) => ({
  chart: {
    result: [
      {
        meta: { currency, exchangeTimezoneName: zone, dataGranularity: "1d", ...meta },
        timestamp: times?.map((time) => Date.parse(time) / 1000),
        indicators: { quote: [{ close: times?.map(() => 1) }], adjclose: prices && [{ adjclose: prices }] },
      },
    ],
    error: null,
  },
});

const LISTINGS = { L: { currency: "GBp", zone: "Europe/London" }, TW: { currency: "TWD", zone: "Asia/Taipei" } };

function yahoo(ticker) {
  if (ticker.startsWith("NOSUCH"))
    return [404, { chart: { result: null, error: { code: "Not Found", description: "No such symbol" } } }];
  const listing = LISTINGS[ticker.split(".")[1]];
  return [200, chart({ times: DAYS.map((day) => `${day}T14:30Z`), prices: levels(ticker), ...listing })];
}

function tiingo(ticker, { authorization }) {
  if (authorization !== `Token ${KEY}`) return [403, { detail: "Invalid token." }];
  if (ticker.startsWith("NOSUCH")) return [404, { detail: "Not found." }];
  return [200, levels(ticker).map((adjClose, t) => ({ date: `${DAYS[t]}T00:00:00.000Z`, close: 1, adjClose }))];
}

function ecb() {
  const rows = DAYS.map((day, t) => `${day},${RATES.USD[t]},N/A,${RATES.GBP[t]},\n`).reverse();
  return [200, Buffer.from(zipSync({ "eurofxref-hist.csv": strToU8(`Date,USD,CYP,GBP,\n${rows.join("")}`) }))];
}

function usualReply({ url, headers }) {
  const [, ofYahoo, ofTiingo] =
    /^\/v8\/finance\/chart\/([^/?]+)\?|^\/tiingo\/daily\/([^/?]+)\/prices\?/.exec(url) ?? [];
  if (ofYahoo) return yahoo(decodeURIComponent(ofYahoo));
  if (ofTiingo) return tiingo(decodeURIComponent(ofTiingo), headers);
  return url === "/stats/eurofxref/eurofxref-hist.zip" ? ecb() : [404, "No such page"];
}

/**
 * Each entry of `script` answers one request in place of the usual reply: [status, body, headers], or a function of the
 * response. `requests` gathers what was asked, and when.
 */
export async function startProvider() {
  const [script, requests] = [[], []];
  const server = createServer((request, response) => {
    requests.push({ url: request.url, headers: request.headers, time: Date.now() });
    const reply = script.shift() ?? usualReply(request);
    if (typeof reply === "function") return reply(response);
    const [status, body, headers] = reply;
    response
      .writeHead(status, headers)
      .end(typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    script,
    requests,
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}

/** Sends every download of this process, and of those that it starts, to a new server. */
export async function replaceProviders() {
  const provider = await startProvider();
  process.env[URL_VARIABLE] = provider.url;
  delete process.env.TIINGO_API_KEY;
  return provider;
}
