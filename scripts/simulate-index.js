// Writes the samples' simulated index, as monthly returns and a list of members: node scripts/simulate-index.js [FOLDER]
// Each return has a market factor, a factor for its sector, and noise of the company's own.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { seededDraws } from "./seeded-draws.js";

const SEED = 1973;
const [FIRST_YEAR, YEARS] = [2014, 12];
const NOTE = "# Simulated data: no real company or index. Made by scripts/simulate-index.js.";

// name, prefix of its tickers, companies, beta, dividend yield in percent
const SECTORS = [
  ["Technology", "TEC", 9, 1.25, 0.8],
  ["Financials", "FIN", 8, 1.15, 2.8],
  ["Health", "HEA", 7, 0.8, 1.8],
  ["Industrials", "IND", 7, 1.05, 1.9],
  ["Energy", "ENE", 5, 1, 4],
  ["Utilities", "UTI", 4, 0.55, 3.6],
];

const { uniform, normal } = seededDraws(SEED);
const monthly = (volatility) => volatility / Math.sqrt(12);

const companies = SECTORS.flatMap(([sector, prefix, count, beta, dividend]) =>
  Array.from({ length: count }, (_, i) => ({
    ticker: `${prefix}${i + 1}`,
    sector,
    beta: beta + 0.15 * normal(),
    dividend: dividend * (0.5 + uniform()),
    alpha: 0.025 * normal(),
    own: 0.15 + 0.12 * uniform(),
    size: Math.exp(0.7 * normal()),
  })),
);

const returns = [NOTE, ["Month", ...companies.map(({ ticker }) => ticker)].join(",")];
for (let month = 0; month < 12 * YEARS; month++) {
  const market = 0.08 / 12 + monthly(0.15) * normal();
  const sectors = new Map(SECTORS.map(([sector]) => [sector, monthly(0.09) * normal()]));
  const row = companies.map(
    ({ alpha, beta, sector, own }) => alpha / 12 + beta * market + sectors.get(sector) + monthly(own) * normal(),
  );
  const label = `${FIRST_YEAR + Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, "0")}`;
  returns.push([label, ...row.map((value) => value.toFixed(4))].join(","));
}

const total = companies.reduce((sum, { size }) => sum + size, 0);
const members = companies.map(({ ticker, sector, size, beta, dividend }) =>
  [ticker, sector, `${((100 * size) / total).toFixed(2)}%`, beta.toFixed(2), `${dividend.toFixed(1)}%`].join(","),
);

const folder = process.argv[2] ?? "samples";
writeFileSync(join(folder, "index-returns.csv"), `${returns.join("\n")}\n`);
writeFileSync(
  join(folder, "index-members.csv"),
  `${[NOTE, "ticker,sector,weight,beta,yield", ...members].join("\n")}\n`,
);
