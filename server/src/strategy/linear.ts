// constraints.linear, each and maxActive: the limits on sums of weights, and on their distance from the benchmark's.
import { percent } from "../contract/wording.js";
import { type KeyPath, type Place, Refusal, refuse, setFix } from "../findings/finding.js";
import { largestSize } from "../numerics/dense.js";
import type { ConstraintPlan, Weights } from "../studies/plan.js";
import { type Comparison, parseComparisons, spanFix } from "./comparison.js";
import { fraction, likelyPercentage } from "./fraction.js";
import { keyAt, type Names, unknownName } from "./names.js";

/** All whose attributes an active limit needs. Refuses where the benchmark has no weights. */
function withBenchmark(names: Names, at: Place): Set<string> {
  if (names.inBenchmark) return new Set([...names.assets, ...names.inBenchmark]);
  const message = "An active weight is the weight less the benchmark's, so this needs benchmark.weights.";
  return refuse("missing-setting", at, message, {
    fixes: names.hasBenchmark ? [] : [setFix("Compare with equal weights", ["benchmark"], { weights: "equal" })],
  });
}

/** Refuses a limit that is likely in other units than what it limits, since it would then never bind, or always. */
function checkUnits(
  { terms, constant, bare, number }: Comparison,
  columns: Column[],
  path: KeyPath,
  suspectFrom: number,
) {
  const isPlain = terms.every(({ coefficient }) => Math.abs(coefficient) === 1);
  const plain = columns.find(({ isFraction }) => !isFraction);
  if (!isPlain || constant === 0) return;
  if (plain && number && !bare && plain.largest >= 1) {
    const [meant, digits] = [String(Math.abs(constant)), String(parseFloat(number.text))];
    const message = `${plain.header} holds plain numbers up to ${plain.largest}, and ${number.text} means ${meant}. Write the limit as the column is written. If the column is in percent, you can also end its header with (%).`;
    const fixes = [digits, meant].map((text) => spanFix(path, number.span, text));
    refuse("likely-percentage", { path, span: number.span }, message, { fixes });
  }
  const reach = columns.length > 0 ? Math.max(...columns.map(({ largest }) => largest)) : 1;
  if (!plain && bare && reach > 0 && Math.abs(constant) >= suspectFrom * reach) {
    const fixes = [spanFix(path, bare.span, `${bare.text}%`)];
    refuse("likely-percentage", { path, span: bare.span }, likelyPercentage(bare.text), { fixes });
  }
}

interface Column {
  header: string;
  isFraction: boolean;
  largest: number;
}

function linearLimit(comparison: Comparison, path: KeyPath, names: Names, suspectFrom: number): ConstraintPlan {
  const { sense, constant, text, bare, number, isDifference, side } = comparison;
  const [terms, activeTerms]: Weights[] = [new Map(), new Map()];
  const columns: Column[] = [];
  const named: string[] = [];
  for (const { name, qualifier, coefficient, isActive, span } of comparison.terms) {
    const at = { path, span };
    const covered = isActive ? withBenchmark(names, at) : names.assets;
    const { kind, header, members } = names.meaningOf(name, at, qualifier, covered);
    const column = kind === "column" ? names.attributes?.numbersIn(name) : undefined;
    const values = [...(column?.values ?? members.map((asset) => [asset, 1] as const))].filter(([asset]) =>
      covered.has(asset),
    );
    if (column && header) {
      const largest = largestSize(Float64Array.from(values, ([, value]) => value));
      columns.push({ header, isFraction: column.isFraction, largest });
    }
    if (kind === "asset") named.push(name);
    for (const sums of isActive ? [terms, activeTerms] : [terms])
      for (const [asset, value] of values) sums.set(asset, (sums.get(asset) ?? 0) + coefficient * value);
  }
  checkUnits(comparison, columns, path, suspectFrom);

  // A sum with coefficients of its own, such as a duration, is a plain number unless it is set against a percentage.
  const isWeighted = comparison.terms.some(({ coefficient }) => Math.abs(coefficient) !== 1);
  const isScore = columns.length > 0 ? columns.some((one) => !one.isFraction) : isWeighted && !isDifference;
  const isNumber = isScore && (bare !== undefined || (!number && !/%|\dbp/.test(text)));
  const size = columns.length > 0 ? largestSize(Float64Array.from(terms.values())) : 0;
  return {
    ...{ kind: "linear", at: path, text, limit: constant, terms, named },
    activeTerms: activeTerms.size > 0 ? activeTerms : undefined,
    below: sense === "<=" ? Infinity : 0,
    above: sense === ">=" ? Infinity : 0,
    form: { isNumber, isDifference, side, scale: size > 0 ? 10 ** Math.round(Math.log10(size)) : 1 },
  };
}

/** A bare limit of `suspectFrom` or more on plain weights is taken for a percentage. */
export const linearLimits = (line: string, path: KeyPath, names: Names, suspectFrom: number): ConstraintPlan[] =>
  parseComparisons(line, path, names.isKnown).map((comparison) => linearLimit(comparison, path, names, suspectFrom));

export function activeLimit(written: number | string, at: KeyPath, names: Names): ConstraintPlan {
  withBenchmark(names, keyAt(...at));
  const limit = fraction(written, at, { suspectFrom: 1, least: 0 });
  return { kind: "maxActive", at, text: `maxActive: ${written}`, limit };
}

/** The limits under constraints.each for one column. */
export function eachLimits(
  header: string,
  written: Partial<Record<"min" | "max" | "active", number | string>>,
  at: KeyPath,
  names: Names,
  suspectFrom: number,
): ConstraintPlan[] {
  const { attributes } = names;
  const place = keyAt(...at);
  if (!attributes)
    refuse(
      "missing-setting",
      place,
      `each needs universe.attributes: a table with a column ${header}, and a row for each asset.`,
    );
  if (!attributes.headers.includes(header)) throw new Refusal(unknownName(header, place, "column", attributes.headers));
  const values = attributes.groupsIn(header);
  // Whole numbers may be codes, such as a sector's or a rating's.
  if (attributes.numberColumns.includes(header) && ![...values.keys()].every((value) => /^\d+$/.test(value))) {
    const message = `${header} is a column of numbers, which has no groups. Limit its weighted sum under constraints.linear.`;
    refuse("incompatible-settings", place, message);
  }
  const limits = (["min", "max", "active"] as const).flatMap((bound) => {
    const figure = written[bound];
    if (figure === undefined) return [];
    const path = [...at, bound];
    const covered = bound === "active" ? withBenchmark(names, keyAt(...path)) : names.assets;
    attributes.require(header, covered, place);
    const groups = new Map([...values].filter(([, members]) => members.some((asset) => covered.has(asset))));
    const limit = fraction(figure, path, bound === "active" ? { suspectFrom: 1, least: 0 } : { suspectFrom });
    return { kind: "each", at: path, text: `each ${header} ${bound}: ${figure}`, limit, bound, groups } as const;
  });
  const [min, max] = ["min", "max"].map((bound) => limits.find((one) => one.bound === bound));
  if (min && max && min.limit > max.limit)
    refuse("out-of-range", min.at, `Expected at most the max, ${percent(max.limit)}, not ${written.min}.`);
  return limits;
}
