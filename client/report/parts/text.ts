// Text as the page sets it. Every digit of a figure comes from present/.
import { type Cell, cellText, figure, type Unit } from "../../../server/src/present/cells.js";

export const FONT_SIZE = 11;
export const LINE_HEIGHT = 12;

/** Control and direction characters in a name become visible, and cannot reorder the figures beside it. */
export const plain = (text: string): string =>
  text.replace(/[\n\t]/g, " ").replace(/[\p{Cc}\p{Cs}\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]/gu, "\uFFFD");

/** With a true minus sign, and no break between a figure and its margin. */
export const typeset = (text: string): string =>
  text.replace(/(?<=^|[\s(])-(?=\d)/g, "−").replaceAll(" ± ", "\u00A0±\u00A0");

/** A name or a limit stays as its user wrote it. */
export const shownCell = (cell: Cell): string => (typeof cell === "object" ? typeset(cellText(cell)) : cellText(cell));

export const shown = (value: number | null | undefined, unit: Unit, margin?: number | null): string =>
  shownCell(figure(value ?? null, unit, margin));

const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text: string, font = `${FONT_SIZE}px`): number {
  if (!ruler) return text.length * FONT_SIZE;
  ruler.font = `${font} system-ui, sans-serif`;
  return ruler.measureText(text).width;
}

export const widest = (lines: readonly string[]): number =>
  lines.reduce((most, line) => Math.max(most, textWidth(line)), 0);

/** Lines of at most `room` pixels, for SVG, which does not break text by itself. Nothing is cut. */
export function wrap(text: string, room: number, font?: string): string[] {
  const fits = (line: string) => textWidth(line.trimEnd(), font) <= room;
  const pieces = plain(text)
    .split(/(?<=[ _/-])/)
    .flatMap((word) => (fits(word) ? word : [...word]));
  const lines = [""];
  for (const piece of pieces) {
    if (fits(lines[lines.length - 1] + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines.map((line) => line.trim()).filter(Boolean);
}

const MOST_LINES = 4;

/** A name in a plot. One that is longer than a few lines loses its middle, since long names often differ at the end. */
export function wrapName(name: string, room: number): string[] {
  const lines = wrap(name, room);
  return lines.length > MOST_LINES ? [lines[0], "…", ...lines.slice(2 - MOST_LINES)] : lines;
}
