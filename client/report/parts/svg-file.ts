import { svg } from "./dom.js";
import { shorten } from "./format.js";
import { INK, type Key, PAPER, SWATCH, swatch } from "./palette.js";
import { FONT_SIZE, textWidth } from "./plot.js";

const PADDING = 10;
const LINE = 18;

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

/** A plot as a file that stands alone: with its title, legend and background, in the present theme. */
export function svgFile(drawn: Element, title: string, legend: readonly Key[]): string {
  const width = Number(drawn.getAttribute("width")) + 2 * PADDING;
  const names = legend.map((key) => shorten(key.name, 50));
  const widths = names.map((name) => SWATCH.width + textWidth(name) + 18);
  const { places, bottom } = flow(widths, width, PADDING + LINE + 6);
  const height = bottom + Number(drawn.getAttribute("height")) + PADDING;
  const at = (x: number, y: number) => ({ transform: `translate(${x} ${y})` });

  const picture = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, fill: INK, "font-family": "system-ui, sans-serif" },
    svg("rect", { width, height, fill: PAPER }),
    svg("text", { x: PADDING, y: PADDING + 12, "font-size": 13, "font-weight": 600 }, title),
    places.map(({ x, y }, i) =>
      svg(
        "g",
        at(x, y),
        swatch(legend[i]),
        svg("text", { x: SWATCH.width + 4, y: 10, "font-size": FONT_SIZE }, names[i]),
      ),
    ),
    svg("g", at(PADDING, bottom), drawn.cloneNode(true)),
  );
  for (const tip of picture.querySelectorAll("[aria-label=tip]")) tip.remove();
  resolveColors(picture);
  return `${new XMLSerializer().serializeToString(picture)}\n`;
}
