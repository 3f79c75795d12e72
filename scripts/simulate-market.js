// Writes the samples' simulated market: node scripts/simulate-market.js [FOLDER]
// A market factor with GARCH variance and fat tails, a factor for each sector, and noise of each company's own.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { seededDraws } from "./seeded-draws.js";

const SEED = 2011;
const DAYS_A_YEAR = 261;
const NOTE = "# Simulated data: no real company or index. Made by scripts/simulate-market.js.";

// name, sector, beta, annual alpha, own annual volatility, first price, millions of shares
const COMPANIES = [
  ["Software", "tech", 1.2, 0.03, 0.2, 24, 900],
  ["Chips", "tech", 1.45, 0.02, 0.27, 15, 700],
  ["Bank", "finance", 1.25, -0.02, 0.17, 38, 800],
  ["Insurer", "finance", 0.95, 0.01, 0.15, 52, 300],
  ["Oil", "resources", 0.9, -0.01, 0.18, 66, 600],
  ["Miner", "resources", 1.15, 0, 0.28, 31, 250],
  ["Pharma", "health", 0.7, 0.03, 0.17, 45, 650],
  ["Clinics", "health", 0.85, 0.02, 0.2, 28, 200],
  ["Grocer", "staples", 0.55, 0.03, 0.14, 34, 500],
  ["Brewer", "staples", 0.65, 0.02, 0.15, 58, 250],
  ["Power", "infrastructure", 0.45, 0.02, 0.13, 41, 350],
  ["Rail", "infrastructure", 1, 0.01, 0.16, 47, 300],
].map(([name, sector, beta, alpha, own, price, shares]) => ({ name, sector, beta, alpha, own, price, shares }));

const { uniform, normal } = seededDraws(SEED);
/** Student's t with 6 degrees of freedom, scaled to unit variance. */
const fatTailed = () => normal() * Math.sqrt(2 / -Math.log(uniform() * uniform() * uniform()));
const daily = (volatility) => volatility / Math.sqrt(DAYS_A_YEAR);

const header = (...more) => ["Date", ...COMPANIES.map(({ name }) => name), ...more].join(",");
const prices = [NOTE, header("Market")];
const caps = new Map();
const longRunVariance = daily(0.15) ** 2;
let [index, variance] = [1000, longRunVariance];

for (const day = new Date("2005-12-30"); day <= new Date("2025-12-31"); day.setUTCDate(day.getUTCDate() + 1)) {
  if (day.getUTCDay() % 6 === 0) continue;
  const date = day.toISOString().slice(0, 10);
  prices.push([date, ...COMPANIES.map(({ price }) => price.toFixed(2)), index.toFixed(1)].join(","));
  caps.set(date.slice(0, 7), [date, ...COMPANIES.map(({ price, shares }) => Math.round(price * shares))].join(","));

  const shock = Math.sqrt(variance) * fatTailed();
  variance = 0.008 * longRunVariance + 0.06 * shock ** 2 + 0.932 * variance;
  const market = 0.08 / DAYS_A_YEAR + shock;
  const sectors = new Map(COMPANIES.map(({ sector }) => [sector, daily(0.09) * normal()]));
  index *= 1 + market;
  for (const company of COMPANIES) {
    const { alpha, beta, sector, own } = company;
    company.price *= 1 + alpha / DAYS_A_YEAR + beta * market + sectors.get(sector) + daily(own) * fatTailed();
  }
}

const folder = process.argv[2] ?? "samples";
writeFileSync(join(folder, "prices.csv"), `${prices.join("\n")}\n`);
writeFileSync(join(folder, "market-caps.csv"), `${[NOTE, header(), ...caps.values()].join("\n")}\n`);
