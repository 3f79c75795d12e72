// Writes the samples' simulated account, on the market of simulate-market.js: node scripts/simulate-account.js [FOLDER]
// A broker's export of positions, and three years of a fund that holds three of the companies and trails them by its fee.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";

const MADE_BY = "Made by scripts/simulate-account.js.";
const HELD = { Software: 45, Chips: 180, Bank: 25, Oil: 60.5, Grocer: 90 };
const CASH = 8200;
const IN_FUND = ["Pharma", "Power", "Brewer"];
const MONTHLY_FEE = 0.0005;

const folder = process.argv[2] ?? "samples";
const { data: days } = Papa.parse(readFileSync(join(folder, "prices.csv"), "utf8").trim(), {
  header: true,
  comments: "#",
});
const months = [...new Map(days.map((day) => [day.Date.slice(0, 7), day])).values()].slice(-37);

let price = 25;
const fund = months.map((month, t) => {
  const growth = IN_FUND.reduce((sum, name) => sum + month[name] / (months[t - 1] ?? month)[name], 0) / IN_FUND.length;
  // The sine stands in for what else the fund holds.
  price *= growth - MONTHLY_FEE + 0.015 * Math.sin(t * t);
  return `${month.Date},${price.toFixed(2)}`;
});
const note = `# Simulated data: no real fund. ${MADE_BY}`;
writeFileSync(join(folder, "young-fund.csv"), `${[note, "Date,NewFund", ...fund].join("\n")}\n`);

const dollars = (amount) => amount.toLocaleString("en-US", { style: "currency", currency: "USD" });
const positions = Object.entries(HELD).map(([name, shares]) => ({ name, shares, price: Number(days.at(-1)[name]) }));
const total = positions.reduce((sum, { shares, price }) => sum + shares * price, CASH);
const rows = [
  [`Simulated positions as of ${days.at(-1).Date}: no real account. ${MADE_BY}`],
  ["Symbol", "Quantity", "Price", "Market Value"],
  ...positions.map(({ name, shares, price }) => [name, shares, dollars(price), dollars(shares * price)]),
  ["Cash & Cash Investments", "--", "--", dollars(CASH)],
  ["Account Total", "--", "--", dollars(total)],
];
writeFileSync(join(folder, "positions.csv"), `${Papa.unparse(rows, { newline: "\n" })}\n`);
