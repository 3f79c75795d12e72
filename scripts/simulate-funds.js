// Writes the samples' simulated funds: node scripts/simulate-funds.js [FOLDER]
// Monthly returns from a factor for stocks, which has rare crashes, one for interest rates, and each fund's own noise.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { seededDraws } from "./seeded-draws.js";

const NOTE = "# Simulated monthly returns: no real fund. Made by scripts/simulate-funds.js.";
const CRASHES_A_YEAR = 0.3;

// name, annual mean, annual volatility from stocks, from rates and of its own, loss in a crash
const FUNDS = [
  ["HomeStocks", 0.085, 0.13, 0, 0.04, 0.11],
  ["WorldStocks", 0.08, 0.13, 0, 0.07, 0.12],
  ["Property", 0.07, 0.09, 0.04, 0.09, 0.12],
  ["Treasuries", 0.035, -0.01, 0.06, 0.01, -0.02],
  ["Corporates", 0.045, 0.015, 0.045, 0.02, 0.025],
  ["HighYield", 0.06, 0.025, 0.01, 0.025, 0.1],
  ["Gold", 0.04, 0, 0.03, 0.15, -0.04],
];

const { uniform, normal } = seededDraws(2011);
const lines = [NOTE, ["Date", ...FUNDS.map(([name]) => name)].join(",")];
for (let month = 0; month < 360; month++) {
  const [stocks, rates] = [normal(), normal()];
  const crash = (uniform() < CRASHES_A_YEAR / 12 ? 0.5 + uniform() : 0) - CRASHES_A_YEAR / 12;
  const returns = FUNDS.map(([, mean, onStocks, onRates, own, loss]) => {
    const shock = (onStocks * stocks + onRates * rates + own * normal()) / Math.sqrt(12);
    return (mean / 12 + shock - loss * crash).toFixed(4);
  });
  lines.push([`${1996 + Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, "0")}`, ...returns].join(","));
}
writeFileSync(join(process.argv[2] ?? "samples", "funds.csv"), `${lines.join("\n")}\n`);
