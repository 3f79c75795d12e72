// The mixes of a review in one table, with a column for each: what they hold, what to expect, and what could go wrong.
import { amount, signed } from "../contract/format.js";
import type { OptimizeResult, Own, Projection, Scored } from "../contract/results.js";
import { capitalized, count, listOf, percent } from "../contract/wording.js";
import { BY_HISTORY, forecastsOf } from "./beliefs.js";
import { type Cell, cellText, type Figure, figure, said, type Section, type Sentence } from "./cells.js";
import { chosenPoint, type Compared, comparedPortfolios, isFixedMix, lookUp } from "./comparison.js";
import { comparedName } from "./methods.js";
import { worstPeriods } from "./phrases.js";
import { gatheredWeight } from "./positions.js";
import { lastYear, projectionsOf } from "./projection.js";
import { type Holding, holdingOf, holdingsOf, isHeld, weightCell } from "./weights.js";

/** More assets than this would push the figures off the page, so the smaller ones share a row. */
const MOST_ASSETS = 14;

interface Mix extends Compared {
  basis: string;
  own?: Own | null;
  projection?: Projection;
}

type Line = [name: string, cell: (mix: Mix) => Cell];

export const hasMixes = ({ methods }: OptimizeResult): boolean => methods.length > 1 && methods.some(isFixedMix);

/** A strategy whose point is to choose among the user's own mixes, and not to be given a portfolio. */
export const isReview = (result: OptimizeResult): boolean =>
  hasMixes(result) && !result.trades && (isFixedMix(result.methods[0]) || result.methods.filter(isFixedMix).length > 1);

/** Each portfolio on its leading basis. A method is projected only at its own choice. */
function mixesOf(result: OptimizeResult): Mix[] {
  return comparedPortfolios(result).map((portfolio) => {
    const { method, scored, point } = portfolio;
    const [{ basis, own }] = forecastsOf(result, method, scored);
    const projections = !point
      ? projectionsOf(result, result.projection).map(({ current, basis }) => current && { ...current, basis })
      : projectionsOf(result, point === chosenPoint(method) ? method.projection : undefined, method);
    const projection = projections.find((one) => one?.basis === basis);
    return { ...portfolio, name: comparedName(result, portfolio), basis, own, projection };
  });
}

function weightLines({ assets }: OptimizeResult, mixes: Mix[]): Line[] {
  const all = mixes.map(({ scored }) => scored.weights);
  const size = (asset: string) => Math.max(...all.map((weights) => Math.abs(holdingOf(weights, asset).weight)));
  const held = holdingsOf([...assets, ...all.flatMap(Object.keys)], all[0])
    .map(({ asset }) => asset)
    .filter((asset) => isHeld({ weight: size(asset) }));
  const rest = held.length > MOST_ASSETS ? held.toSorted((a, b) => size(b) - size(a)).slice(MOST_ASSETS - 1) : [];
  const cell = (holding: Holding) => (isHeld(holding) ? weightCell(holding) : { ...weightCell(holding), text: "–" });
  const lines = held
    .filter((asset) => !rest.includes(asset))
    .map((asset): Line => [asset, ({ scored }) => cell(holdingOf(scored.weights, asset))]);
  return rest.length > 0
    ? [...lines, [`${rest.length} more`, ({ scored }) => gatheredWeight(scored.weights, rest)]]
    : lines;
}

const compound = ({ own }: Mix) => figure(own?.compound, "percent");
const volatility = ({ own }: Mix) => figure(own?.volatility, "percent");
const chanceOfGoal = ({ projection }: Mix) => figure(projection?.chanceOfGoal ?? undefined, "chance");

function expectedLines(result: OptimizeResult, mixes: Mix[]): Line[] {
  const byHistory = ({ method, scored, basis }: Mix) =>
    basis === BY_HISTORY ? undefined : forecastsOf(result, method, scored).find((one) => one.basis === BY_HISTORY)?.own;
  return [
    ["basis", ({ basis }) => (mixes.some((other) => other.basis !== basis) ? basis : undefined)],
    ["mean return", ({ own }) => figure(own?.mean ?? null, "percent")],
    ["its margin of error, either way", ({ own }) => figure(own?.meanMargin || undefined, "percent")],
    ["compound return", compound],
    ["real return, after inflation", ({ own }) => figure(own?.real, "percent")],
    [`compound return ${BY_HISTORY}`, (mix) => figure(byHistory(mix)?.compound, "percent")],
    ["fees, already taken off", ({ scored }) => figure(scored.fee, "finePercent")],
  ];
}

function riskLines(result: OptimizeResult, [{ scored: main }]: Mix[]): Line[] {
  const confidence = main.tail?.confidence ?? 0;
  const cvar = ({ expected, tail }: Scored) => (tail?.confidence === confidence && expected?.cvar) || undefined;
  return [
    ["volatility: a typical year's swing", volatility],
    [worstPeriods(confidence, result), ({ scored }) => figure(cvar(scored), "percent")],
  ];
}

/** Each scenario's name says what it is: its span, or the shocks that were given. */
const stressLines = ({ stress = {} }: OptimizeResult): Line[] =>
  Object.entries(stress).map(([name, { span, returns, estimated }]) => {
    const shocks = Object.entries(returns)
      .filter(([asset, shock]) => !estimated.includes(asset) && Math.abs(shock) > 1e-9)
      .map(([asset, shock]) => `${asset} ${signed(percent(shock))}`);
    const what = span ? [...new Set([span.from, span.to])].join(" to ") : listOf(shocks, 2);
    return [what ? `${name} (${what})` : name, ({ scored }) => figure(lookUp(scored.stress, name), "signedPercent")];
  });

function wealthLines(mixes: Mix[], { goal }: Projection): Line[] {
  const atEnd = (field: "percentiles" | "spending", level: 5 | 50 | 95) => (mix: Mix) =>
    figure(mix.projection?.[field]?.[level].at(-1), "wealth");
  const mayRunOut = mixes.some(({ projection }) => projection?.chanceOfRuin);
  return [
    [`chance of reaching ${amount(goal ?? 0)}`, chanceOfGoal],
    ["chance of running out", ({ projection }) => figure(mayRunOut ? projection?.chanceOfRuin : undefined, "chance")],
    ["median wealth", atEnd("percentiles", 50)],
    ["low wealth: 1 in 20 is worse", atEnd("percentiles", 5)],
    ["median payout in that year", atEnd("spending", 50)],
    ["low payout: 1 in 20 is worse", atEnd("spending", 5)],
  ];
}

/** What goes in and out each year of a projection, and the inflation that it allows for. */
export function termsText({ projection }: OptimizeResult): Sentence {
  const { inflation = 0, spending = 0, contribution = 0 } = projection?.terms ?? {};
  const terms = said(
    spending > 0 && `spending of ${percent(spending)} of wealth`,
    contribution !== 0 &&
      `${contribution > 0 ? "a contribution" : "a withdrawal"} of ${amount(Math.abs(contribution))}`,
    inflation !== 0 && `inflation of ${percent(inflation)}`,
  );
  return terms.length > 0 && `Wealth allows for ${listOf(terms)} each year.`;
}

/** `headings` has, by row, the heading of the rows that start there. */
export function sideBySideSection(result: OptimizeResult): Section & { headings: (string | undefined)[] } {
  const mixes = mixesOf(result);
  const [{ basis, projection }] = mixes;
  const isOneBasis = mixes.every((mix) => mix.basis === basis);
  const groups: [string, Line[]][] = [
    ["Weights", weightLines(result, mixes)],
    [`Expected a year${isOneBasis ? `, ${basis}` : ""}`, expectedLines(result, mixes)],
    ["Risk", riskLines(result, mixes)],
    ["Return under stress", stressLines(result)],
    projection
      ? [
          `After ${count(lastYear(projection), "year")} from ${amount(projection.percentiles[50][0])}, in today's money`,
          wealthLines(mixes, projection),
        ]
      : ["", []],
  ];
  const rows = groups.flatMap(([heading, lines]) =>
    lines
      .map(([name, cell]) => [name, ...mixes.map(cell)])
      .filter(([, ...cells]) => cells.some(Boolean))
      .map((cells, k) => ({ cells, heading: k === 0 ? heading : undefined })),
  );
  return {
    id: "side-by-side",
    title: "The mixes side by side",
    columns: [{ title: "", isNumeric: false }, ...mixes.map(({ name }) => ({ title: name, isNumeric: true }))],
    rows: rows.map(({ cells }) => cells),
    headings: rows.map(({ heading }) => heading),
    sentences: said(
      "The compound return is the growth to expect. It is below the mean, since swings cost growth.",
      mixes.some(({ own }) => own?.meanMargin) && "The margin is for the long-run mean, at 95%, and not for one year.",
      result.stress && "A return under stress is that of the whole event.",
      Boolean(result.trades?.cost) &&
        "Returns are those of the first year, after what it costs to trade from the holdings.",
      termsText(result),
    ),
  };
}

/** Which mix leads on what, and which break a limit. It names no winner, since the figures pull different ways. */
export function sideBySideSentences(result: OptimizeResult): string[] {
  const mixes = mixesOf(result);
  const [{ basis, projection }] = mixes;
  const worstStress = ({ scored }: Mix) =>
    scored.stress && figure(Math.min(...Object.values(scored.stress)), "signedPercent");
  const measures: [string, (mix: Mix) => Figure | undefined, number][] = [
    ["the highest compound return", compound, 1],
    [`the best chance of reaching ${amount(projection?.goal ?? 0)}`, chanceOfGoal, 1],
    ["the lowest volatility", volatility, -1],
    ["the mildest worst case under stress", worstStress, 1],
  ];
  const leads = new Map<string, { verb: string; on: string[] }>();
  for (const [name, of, sign] of mixes.every((mix) => mix.basis === basis) ? measures : []) {
    if (!mixes.every(of)) continue;
    const [first] = mixes.toSorted((a, b) => sign * ((of(b)?.value ?? 0) - (of(a)?.value ?? 0)));
    const best = cellText(of(first));
    const leaders = mixes.filter((mix) => cellText(of(mix)) === best).map((mix) => mix.name);
    if (leaders.length === mixes.length) continue;
    const on = [...(leads.get(listOf(leaders))?.on ?? []), `${name} (${best})`];
    leads.set(listOf(leaders), { verb: leaders.length > 1 ? "have" : "has", on });
  }
  const means = mixes.map(({ own }) => own?.mean ?? NaN);
  const gap = Math.max(...means) - Math.min(...means);
  return said(
    leads.size > 1 && "No mix leads on every count.",
    ...[...leads].map(
      ([who, { verb, on }], k) => `${k === 0 ? `${capitalized(basis)}, ` : ""}${who} ${verb} ${listOf(on)}.`,
    ),
    mixes.every(({ own }) => own?.meanMargin && own.meanMargin > gap) &&
      "Each expected return is uncertain by more than the gaps between them.",
    ...result.methods.map(({ name, constraints }) => {
      const broken = constraints.filter(({ status }) => status === "broken").map(({ text }) => `“${text}”`);
      return broken.length > 0 && `${name} breaks ${listOf(broken, 3)}.`;
    }),
  );
}
