// The lines of a first strategy. Each function gives one block, and each comment invites a change.
import { stringify } from "yaml";
import { count, percent } from "../../contract/wording.js";
import type { TableSource } from "../../data/facts/sheets.js";
import type { SourceSettings } from "../../generated/strategy.js";
import type { StartingPoint } from "../../studies/starting-point.js";
import type { Fall } from "./falls.js";
import type { Forecasts } from "./forecasts.js";
import type { StarterSettings } from "./settings.js";
import type { Entry } from "./sources.js";

/** What is not text is left out. */
export type Block = (string | false | undefined)[];

const MANY_ASSETS = 100;

/** Safe both after a key and inside braces. */
export const scalar = (text: string): string =>
  /^(\.{0,2}\/)*[\p{L}_][\p{L}\p{N}_./* -]*(?<! )$/u.test(text)
    ? stringify(text, { version: "1.1", lineWidth: 0 }).trimEnd()
    : JSON.stringify(text);
export const comment = (text: string): string => `# ${text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ")}`;
const list = (names: string[]) => `[${names.map(scalar).join(", ")}]`;
const period = (label: string) => (/^\d{4}(-Q?\d+)*$/.test(label) ? label : scalar(label));

const pairsOf = (settings: SourceSettings) =>
  Object.entries(settings).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${Array.isArray(value) ? list(value) : scalar(value)}`,
  );
const inBraces = (settings: SourceSettings) => `{ ${pairsOf(settings).join(", ")} }`;

/** The blocks with an empty line between them. */
export const textOf = (blocks: Block[]): string =>
  blocks
    .map((block) => block.flatMap((line) => (line ? `${line}\n` : [])).join(""))
    .filter(Boolean)
    .join("\n");

function sourceText(settings: SourceSettings, guesses: Entry["guesses"] = []): string {
  const text = pairsOf(settings).length > 1 ? inBraces(settings) : scalar(settings.file);
  return guesses.length > 0 ? `${text} ${comment(`CHECK THIS: ${guesses.map((one) => one.text).join("; ")}`)}` : text;
}

/** A download's tickers would push the editor's hint out of sight, so each of its settings has a line. */
export function sourceLines(key: string, sources: (Partial<Entry> & Pick<Entry, "settings">)[]): string[] {
  if (sources.length !== 1) {
    const items = sources.map(({ settings, guesses }) => `    - ${sourceText(settings, guesses)}`);
    return items.length > 0 ? [`  ${key}:`, ...items] : [];
  }
  const [{ settings, guesses = [] }] = sources;
  if (!settings.tickers || guesses.length > 0) return [`  ${key}: ${sourceText(settings, guesses)}`];
  const provider = settings.provider === "yahoo" ? undefined : settings.provider;
  return [`  ${key}:`, ...pairsOf({ ...settings, provider }).map((pair) => `    ${pair}`)];
}

export function periodLines({ from, to, length, isWindow, missing }: StarterSettings, periodsPerYear: number): Block {
  const span = `${count(length, "period")}, about ${count(Number((length / periodsPerYear).toFixed(1)), "year")}`;
  const why = { "drop-period": "use the periods that all assets have", extend: "young assets borrow from older ones" };
  return [
    from && `  from: ${period(from)} ${comment("some series start only here")}`,
    to && `  to: ${period(to)} ${comment("some series stop here")}`,
    isWindow && `  window: ${length} ${comment(`learn from the last ${span}`)}`,
    missing && `  missing: ${missing} ${comment(why[missing])}`,
  ];
}

export const excludeLines = (names: string[], reason: string): Block =>
  names.length > 0 ? ["universe:", `  exclude: ${list(names)} ${comment(reason)}`] : [];

/** Beside a history, the risks come from that unless the user says otherwise. */
export function forecastLines(forecasts: Forecasts, correlations: TableSource | "history" | undefined): Block {
  const { source, mean, volatility, isCompound, inPercent } = forecasts;
  const column = (name: string) => inBraces({ ...source, column: name });
  const ofVolatility = volatility && `volatility: ${column(volatility)}`;
  const risks =
    correlations === "history"
      ? [ofVolatility && `  # ${ofVolatility} ${comment("in place of the history's")}`]
      : [
          ofVolatility && `  ${ofVolatility}`,
          correlations
            ? `  correlation: ${inBraces(correlations)}`
            : `  correlation: { file: correlations.csv } ${comment("CHECK THIS: add this file, whole or as a triangle")}`,
        ];
  return [
    "assumptions:",
    inPercent && "  units: percent",
    `  mean: ${column(mean)}`,
    `  compound: ${isCompound} ${comment("true if the means are growth rates, as most are published")}`,
    ...risks,
    `  uncertainty: 1.5% ${comment("how far off a mean may well be; put in your own figure")}`,
  ];
}

export const aimLines = ({ level, cash, benchmark }: Partial<StarterSettings>): Block => [
  level !== undefined && `targetVolatility: ${percent(level)} ${comment("the risk you want in a year; try another")}`,
  cash
    ? `cash: { ${"series" in cash ? `series: ${scalar(cash.series)}` : `rate: ${percent(cash.rate)}`} } ${comment("all but riskless: it has no cap, and ratios are over its return")}`
    : `# cash: { rate: 3% } ${comment("what money that is not invested earns")}`,
  benchmark && `benchmark: ${scalar(benchmark)} ${comment("what to beat")}`,
];

export const limitLines = ({ max }: Pick<StartingPoint, "max">): Block => [
  "constraints:",
  `  min: 0 ${comment("no short sales")}`,
  max !== undefined && `  max: ${percent(max)} ${comment("the most in any one asset; lower spreads it wider")}`,
];

/** Plug-in is not compared, since at one level it holds what npeb does. */
export function methodLines(settings: Partial<StarterSettings>, hasStatedMeans = false): Block {
  const { assets = [], isShort, benchmark, level, cash } = settings;
  const method = (rule: string, ...more: Block) =>
    more.some(Boolean) ? `{ ${[`rule: ${rule}`, ...more.filter(Boolean)].join(", ")} }` : rule;
  const covariance = isShort && "covariance: ledoit-wolf";
  // Beside a benchmark, min-variance would otherwise seek the least tracking error and not the least risk.
  const leastRisk = method("min-variance", benchmark && !level && "objective: total", covariance);
  // Beside cash every rule is brought to the level, which the least risk does not reach.
  const compared = [!hasStatedMeans && !isShort && "shrinkage", !cash && leastRisk, "equal-weight"].filter(Boolean);
  return [
    comment(`npeb allows for the error in the ${hasStatedMeans ? "means" : "estimated means and covariances"}.`),
    `method: ${method("npeb", covariance)}${isShort ? ` ${comment("shrunk, as the history is short for so many assets")}` : ""}`,
    assets.length > 1 && `compare: [${compared.join(", ")}]`,
    assets.length > MANY_ASSETS && `bootstrap: { samples: 100 } ${comment("more is steadier, and slower")}`,
  ];
}

export const stressLines = (falls: Fall[]): Block =>
  falls.length === 0
    ? []
    : [
        comment("What these weights would have lost when shares fell."),
        "stress:",
        ...falls.map(({ name, from, to }) => `  ${name}: ${from === to ? from : `{ from: ${from}, to: ${to} }`}`),
      ];

export const backtestLines = ({ backtest, isWindow }: StarterSettings): Block =>
  backtest
    ? [
        comment("Replays the past: each portfolio is chosen from earlier data only."),
        "backtest:",
        `  from: ${period(backtest.from)}`,
        !isWindow && `  expanding: true ${comment("learn from all that came before")}`,
        `  rebalance: ${backtest.rebalance} ${comment("periods between trades")}`,
      ]
    : [];

export const holdingsLines = (file: string): Block => [
  "holdings:",
  `  file: ${scalar(file)} ${comment("what you own; the report lists the orders from there")}`,
  `  others: keep ${comment("what is not among the assets is never sold")}`,
  `# costs: { trading: 10bp } ${comment("what a trade costs you")}`,
  `# projection: { years: 20, inflation: 2% } ${comment("what it may grow to")}`,
];
