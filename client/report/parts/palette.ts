import { svg } from "./dom.js";

/** How a series is drawn. Colours are variables of theme.css, so a change of theme needs no redrawing. */
export interface Look {
  color: string;
  dash?: string;
  opacity?: number;
  width?: number;
}

export interface Key extends Look {
  name: string;
  shape: "line" | "band" | "box" | "dot" | "ring" | "tick" | "diamond";
}

export const INK = "var(--ink)";
export const PAPER = "var(--paper)";
export const MUTED = "var(--muted)";
export const GREY = "var(--grey)";

export const POSITIVE = "var(--positive)";
export const NEGATIVE = "var(--negative)";

const COLORS = 12;
/** Hues that are this many degrees apart never come round to the same one. */
const GOLDEN_ANGLE = 137.5;
const DASHES = ["7 4", "2 4", "9 4 2 4", "12 7"];

/** The colour of the method at this position, in every plot. No two have the same. */
export const methodColor = (position: number): string =>
  position < COLORS ? `var(--series-${position})` : `hsl(${(position * GOLDEN_ANGLE) % 360} 55% var(--lightness))`;

/** For a line that may lie on an earlier one, which then shows through its gaps. */
export const dashAt = (position: number): string | undefined =>
  position > 0 ? DASHES[(position - 1) % DASHES.length] : undefined;

/** Assets have colours of their own, so that none is taken for a method. */
export const ASSET_COLORS = Array.from({ length: 12 }, (_, index) => `var(--asset-${index})`);

export const SWATCH = { width: 18, height: 12 };

export function swatch({ shape, color, dash, opacity, width = 2 }: Key): SVGSVGElement {
  const stroke = { stroke: color, "stroke-width": width, "stroke-dasharray": dash, fill: "none" };
  const shapes = {
    line: () => svg("path", { d: "M0 6H18", ...stroke }),
    band: () => svg("path", { d: "M0 6H18", ...stroke, "stroke-width": 10 }),
    tick: () => svg("path", { d: "M9 0V12", ...stroke }),
    ring: () => svg("circle", { cx: 9, cy: 6, r: 4.5, ...stroke }),
    dot: () => svg("circle", { cx: 9, cy: 6, r: 3.5, fill: color }),
    diamond: () => svg("path", { d: "M9 1L14 6L9 11L4 6Z", fill: color }),
    box: () => svg("rect", { x: 3, width: 12, height: 12, fill: color }),
  };
  return svg("svg", { ...SWATCH, opacity, "aria-hidden": "true" }, shapes[shape]());
}
