import { svg } from "./dom.js";
import { INK, MUTED, PAPER, SWATCH } from "./palette.js";
import { FONT_SIZE, textWidth, wrap } from "./text.js";

const PADDING = 10;
const LINE = 16;
/** Text fills only this share of its room, since another program may set it in a wider font. */
const SLACK = 0.9;

/** Lays items of these widths out in lines, from `top` down. */
function flow(widths: readonly number[], room: number, top: number) {
  let [x, y] = [PADDING, top];
  const places = widths.map((width) => {
    if (x > PADDING && x + width > room) [x, y] = [PADDING, y + LINE];
    x += width;
    return { x: x - width, y };
  });
  return { places, bottom: widths.length > 0 ? y + LINE : top };
}

/** Other programs know nothing of the page's colour variables. */
function resolveColors(picture: SVGSVGElement): void {
  document.body.append(picture);
  for (const paint of ["fill", "stroke"] as const) {
    for (const element of [picture, ...picture.querySelectorAll(`[${paint}]`)]) {
      const written = element.getAttribute(paint) ?? "";
      if (/var\(|currentColor/.test(written)) element.setAttribute(paint, getComputedStyle(element)[paint]);
    }
  }
  picture.remove();
}

/**
 * A plot as a file that stands alone: with its title, legend, note and background, in the present theme.
 * Each item of the legend is a swatch and a name.
 */
export function svgFile(drawn: Element, title: string, legend: readonly Element[], note: string): string {
  const names = legend.map((item) => item.textContent ?? "");
  const widths = names.map((name) => SWATCH.width + textWidth(name) / SLACK + 18);
  const width = Math.ceil(Math.max(Number(drawn.getAttribute("width")), ...widths)) + 2 * PADDING;
  const room = SLACK * (width - 2 * PADDING);
  const [titleLines, noteLines] = [wrap(title, room, "600 13px"), wrap(note, room)];
  const { places, bottom } = flow(widths, width, PADDING + titleLines.length * LINE + 6);
  const noteTop = bottom + Number(drawn.getAttribute("height"));
  const height = noteTop + noteLines.length * LINE + PADDING;
  const at = (x: number, y: number) => ({ transform: `translate(${x} ${y})` });
  const written = (lines: string[], top: number) =>
    lines.map((line, i) => svg("text", { x: PADDING, y: top + 12 + i * LINE }, line));

  const picture = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, fill: INK, "font-family": "system-ui, sans-serif" },
    svg("rect", { width, height, fill: PAPER }),
    svg("g", { "font-size": 13, "font-weight": 600 }, written(titleLines, PADDING)),
    places.map(({ x, y }, i) =>
      svg(
        "g",
        at(x, y),
        legend[i].children[0].cloneNode(true),
        svg("text", { x: SWATCH.width + 4, y: 10, "font-size": FONT_SIZE }, names[i]),
      ),
    ),
    svg("g", at(PADDING, bottom), drawn.cloneNode(true)),
    svg("g", { "font-size": FONT_SIZE, fill: MUTED }, written(noteLines, noteTop + 4)),
  );
  for (const tip of picture.querySelectorAll("[aria-label=tip]")) tip.remove();
  resolveColors(picture);
  return `${new XMLSerializer().serializeToString(picture)}\n`;
}
