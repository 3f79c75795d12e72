import type { View } from "../view.js";
import { button, type Child, h, note } from "./dom.js";
import { shorten } from "./format.js";
import { type Key, swatch } from "./palette.js";
import type { Size } from "./plot.js";
import { svgFile } from "./svg-file.js";
import { drawTable, type Table } from "./table.js";

interface Captioned {
  /** Also the name of an exported file. */
  id: string;
  title: string;
  /** How to read it, in plain words. */
  about?: Child;
  /** In place of the table's own CSV, where the table is a digest. */
  csv?(): string;
}

interface Chart extends Captioned {
  legend?: readonly Key[];
  height?: number;
  draw(size: Size): Element;
  /** The same figures for the keyboard, a screen reader and a spreadsheet. */
  table(): Table;
}

function saveButton(view: View, { id, title }: Captioned, format: "csv" | "svg", text: () => string) {
  const label = format.toUpperCase();
  const save = () => view.host.request({ type: "save", name: id, format, text: text() });
  return button(`${id}-${format}`, label, save, { "aria-label": `Export as ${label}: ${title}` });
}

function frame({ id, title, about }: Captioned, tools: Child, ...content: Child[]): HTMLElement {
  const caption = h("figcaption", {}, h("h3", {}, title), h("div", { class: "tools" }, tools));
  return h("figure", { id }, caption, content, note(about));
}

const legendItem = (key: Key) => h("li", { title: key.name }, swatch(key), shorten(key.name, 44));

export function chart(view: View, spec: Chart): HTMLElement {
  const { id, title, legend = [], height = 220 } = spec;
  const key = `${id}-table`;
  const canvas = view.canvas(height, (width) => spec.draw({ width, height }));
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", `Plot: ${title}. The Table button gives its figures.`);
  const toggle = () =>
    button(key, "Table", () => view.choose({ [key]: !view.choices[key] }), {
      "aria-pressed": String(view.choices[key] === true),
      "aria-label": `Table: ${title}`,
    });
  return frame(
    spec,
    [
      view.following([key], toggle),
      saveButton(view, spec, "csv", spec.csv ?? (() => spec.table().csv())),
      saveButton(view, spec, "svg", () => svgFile(canvas.children[0], title, legend)),
    ],
    legend.length > 0 && h("ul", { class: "legend" }, legend.map(legendItem)),
    canvas,
    view.following([key], () => view.choices[key] === true && drawTable(view, id, title, spec.table())),
  );
}

/** `whole` is for a table that must never be read, or printed, in part. */
export function tableFigure(view: View, spec: Captioned & { table: Table; whole?: boolean }): HTMLElement {
  const { id, title, table, whole } = spec;
  return frame(spec, saveButton(view, spec, "csv", spec.csv ?? table.csv), drawTable(view, id, title, table, whole));
}
