import * as Plot from "@observablehq/plot";
import { brief } from "../../../server/src/contract/format.js";
import { percent } from "../../../server/src/contract/wording.js";
import { GREY, type Look } from "./palette.js";
import { FONT_SIZE, LINE_HEIGHT, plain, typeset, widest, wrapName } from "./text.js";

export const MARGINS = { marginTop: 24, marginRight: 14, marginBottom: 34, marginLeft: 48 };
/** For a plot over time whose title says it all, so that neither axis needs a name. */
export const TIME_MARGINS = { marginTop: 10, marginBottom: 22 };

export interface Size {
  width: number;
  height: number;
}

export function plot(size: Size, options: Plot.PlotOptions) {
  const drawn = Plot.plot({ ...MARGINS, ...size, className: "plot", figure: false, ...options });
  // The content security policy forbids Plot's inline rules; report.css has them.
  drawn.querySelector("style")?.remove();
  drawn.setAttribute("font-size", String(FONT_SIZE));
  return drawn;
}

const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
export const amountTick = (amount: number): string => COMPACT.format(amount);

export const axis = (label: string | null, tick = (value: number) => percent(value, 4)) =>
  ({
    type: "linear",
    label,
    labelArrow: "none",
    tickFormat: (value: number) => typeset(tick(value)),
    tickSize: 0,
    tickPadding: 6,
    tickSpacing: 48,
    grid: true,
    nice: true,
  }) as const;

/** Of these rising places, each that lies at least `gap` past the last one taken. */
function apart(places: readonly number[], gap: number): number[] {
  const taken: number[] = [];
  for (const place of places) if (taken.length === 0 || place - taken[taken.length - 1] >= gap) taken.push(place);
  return taken;
}

/**
 * A logarithmic axis over exactly these λ, with as many of them labelled as fit.
 * It is a linear scale of logarithms, since Plot's own log scale blanks labels such as 8.
 */
export function lambdaAxis(label: string, lambdas: readonly number[], width: number) {
  const places = [...new Set(lambdas)].sort((a, b) => a - b).map(Math.log);
  const domain = [places[0], places[places.length - 1]];
  const gap = ((domain[1] - domain[0]) * 42) / (width - 80);
  const ticks = apart(places, gap);
  const transform = (lambda: number | null) => (lambda === null ? null : Math.log(lambda));
  const scale = axis(label, (place) => brief(Math.exp(place)));
  return { ...scale, transform, domain, ticks, grid: false, nice: false, inset: 10 };
}

/** Round amounts from `low` to `high`, with as few digits as leave a few of them. */
function roundAmounts(low: number, high: number): number[] {
  const span = high / low;
  const fine = Array.from({ length: 90 }, (_, i) => 1 + i / 10);
  const digits = span > 1000 ? [1] : span > 20 ? [1, 2, 5] : span > 2 ? [1, 1.5, 2, 3, 5, 7] : fine;
  const first = Math.floor(Math.log10(low));
  const powers = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, i) => 10 ** (first + i));
  return powers.flatMap((power) => digits.map((digit) => digit * power)).filter((tick) => low <= tick && tick <= high);
}

/** A logarithmic axis for amounts of money. With a `shift` above zero it is linear near zero, and has a place for it. */
export function logAxis(amounts: readonly number[], mostTicks: number, shift = 0) {
  const [low, high] = [amounts.reduce((a, b) => Math.min(a, b)), amounts.reduce((a, b) => Math.max(a, b))];
  const transform = (amount: number) => Math.log(Math.max(0, amount) + shift);
  const amountsShown = shift > 0 ? [0, ...roundAmounts(shift, high)] : roundAmounts(low, high);
  const domain = [transform(shift > 0 ? 0 : low), transform(high)];
  const ticks = apart(amountsShown.map(transform), (domain[1] - domain[0]) / mostTicks);
  const tick = (place: number) => amountTick(amountsShown.find((amount) => transform(amount) === place) ?? 0);
  return { ...axis(null, tick), transform, domain, ticks, nice: false, inset: 4 };
}

/**
 * An axis for wealth to come, and the words for it. The best outcomes must not flatten the start and the bad ones.
 * `scale` takes the axis's length and the room that a label needs, in pixels.
 */
export function moneyAxis(amounts: readonly number[], start: number) {
  const [low, high] = [Math.min(...amounts), Math.max(...amounts)];
  if (high <= 4 * start) {
    const linear = { ...axis(null, amountTick), domain: [Math.min(0, low), high] };
    return { scale: (_: number, room: number) => ({ ...linear, tickSpacing: 1.8 * room }) };
  }
  const shift = low < start / 20 ? start / 4 : 0;
  return {
    scale: (length: number, room: number) => logAxis(amounts, length / room, shift),
    name: shift > 0 ? "The scale stretches the low end, to show the bad outcomes." : "The scale is logarithmic.",
  };
}

/** Holds the values with room to spare. It is never so narrow that rounding noise would fill the plot. */
export function paddedRange(values: readonly number[]): [number, number] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const least = Math.max(0.02 * Math.abs(high), 1e-4);
  const room = Math.max(0.06 * (high - low), (least - (high - low)) / 2);
  return [low - room, high + room];
}

export const LAMBDA_LABEL = "Risk aversion λ (higher is more cautious)";

/** Periods are placed by position, since their labels need not be dates. Several years are labelled by year. */
export function periodAxis(periods: readonly string[], width: number) {
  const year = (t: number) => /^\d{4}(?=-)/.exec(periods[t])?.[0];
  const positions = periods.map((_, t) => t);
  const newYears = positions.filter((t) => t > 0 && year(t) !== year(t - 1));
  const byYear = newYears.length >= 3;
  const candidates = byYear ? newYears : positions;
  const step = Math.ceil(candidates.length / Math.max(1, Math.floor((width - 70) / (byYear ? 48 : 90))));
  const ticks = candidates.filter((t, i) => i % step === 0 && (byYear || t < 0.94 * periods.length));
  const label = (t: number) => (byYear && year(t)) || wrapName(periods[t], 84)[0];
  return { ...axis(null, label), domain: [0, periods.length], ticks, grid: false, nice: false };
}

export const stroked = ({ color, dash, opacity, width = 1.75 }: Look) => ({
  stroke: color,
  strokeOpacity: opacity,
  strokeDasharray: dash,
  strokeWidth: width,
});

export const zeroLine = (along: "x" | "y") => (along === "x" ? Plot.ruleY : Plot.ruleX)([0], { stroke: GREY });

type Place<Row> = Partial<Record<"x" | "y", (row: Row) => number | null>>;

/** A tooltip for the row nearest to the pointer. */
export function tooltip<Row>(
  rows: readonly Row[],
  place: Place<Row>,
  lines: (row: Row) => (string | false | undefined)[],
  nearestIn: "x" | "y" | "xy" = "xy",
) {
  const pointer = { x: Plot.pointerX, y: Plot.pointerY, xy: Plot.pointer }[nearestIn];
  const title = (row: Row) =>
    lines(row)
      .flatMap((line) => (line ? typeset(plain(line)) : []))
      .join("\n");
  return Plot.tip(rows, pointer({ ...place, title, lineWidth: 20, lineHeight: 1.25, fontSize: FONT_SIZE }));
}

export const ROW_HEIGHT = 20;

/** A band for each name, by position. Names that are wider than `room` go on in further lines. */
export function nameAxis(names: readonly string[], room: number) {
  const labels = names.map((name) => wrapName(name, room));
  const scale = { type: "band", domain: [...names.keys()], label: null, tickSize: 0, tickPadding: 6 } as const;
  return {
    scale: { ...scale, tickFormat: (index: number) => labels[index].join("\n") },
    margin: Math.ceil(Math.max(12, widest(labels.flat()))) + 10,
    rowHeight: Math.max(ROW_HEIGHT, ...labels.map((lines) => lines.length * LINE_HEIGHT + 4)),
  };
}
