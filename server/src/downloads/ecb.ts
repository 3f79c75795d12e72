import { unzipSync } from "fflate";
import { isDay, type Provider, TickerFault, unexpected } from "./provider.js";
import { type Reply, REQUEST_LIMITS } from "./request.js";

/** The reply is one zipped CSV. A proxy may have unpacked it. */
function textOf(reply: Reply): string {
  if (reply.body.toString("latin1", 0, 2) !== "PK") return reply.body.toString();
  let room = REQUEST_LIMITS.replyBytes;
  try {
    const files = unzipSync(reply.body, { filter: ({ originalSize }) => (room -= originalSize) >= 0 });
    return new TextDecoder().decode(Object.values(files)[0]);
  } catch {
    throw unexpected(reply);
  }
}

/** A ticker is a currency, such as USD, and its column is EURUSD: the dollars that one euro costs. */
export const ecb: Provider = {
  name: "the European Central Bank",
  origin: "https://www.ecb.europa.eu",
  holds: "Reference exchange rates",
  sent: "a request for all exchange rates",
  terms: "Name the bank as the source if you publish its rates.",

  path: () => "/stats/eurofxref/eurofxref-hist.zip",

  read(reply, ticker) {
    const [header, ...rows] = textOf(reply)
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(","));
    const isWhole = rows.every((cells) => cells.length === header.length && isDay(cells[0]));
    if (reply.status !== 200 || header[0] !== "Date" || !isWhole) throw unexpected(reply);
    const code = ticker.toUpperCase().replace(/^EUR(?=...$)/, "");
    const column = header.indexOf(code);
    if (code === "EUR") throw new TickerFault("Every rate is the price of one euro, so leave the euro itself out.");
    if (column < 1) throw new TickerFault(`The bank has no rate for it. Yahoo Finance may have EUR${code}=X.`);
    const quoted = rows.filter((cells) => Number(cells[column]) > 0);
    return { name: `EUR${code}`, byDay: new Map(quoted.map((cells) => [cells[0], Number(cells[column])])) };
  },
};
