import { sentences } from "../../../server/src/contract/wording.js";
import type { Section, Sentence, Table } from "../../../server/src/present/cells.js";
import { tableCsv } from "../../../server/src/present/csv.js";
import type { View } from "../view.js";
import { button, type Child, h, note } from "./dom.js";
import { type Key, swatch } from "./palette.js";
import type { Size } from "./plot.js";
import { svgFile } from "./svg-file.js";
import { drawTable, type Layout } from "./table.js";
import { typeset } from "./text.js";

export interface Captioned {
  /** Also the name of an exported file. */
  id: string;
  title: string;
  /** How to read it, and what it leaves out. An exported plot keeps them. */
  sentences?: readonly Sentence[];
  controls?: Child;
  /** In place of the table's own CSV, where the table is a digest. */
  csv?(): string;
}

interface Chart extends Captioned {
  legend?: readonly Key[];
  height?: number;
  /** The least width at which it shares a row with another figure. */
  width?: number;
  draw(size: Size): Child;
  /** The same figures for the keyboard, a screen reader and a spreadsheet. */
  table(): Table;
}

function saveButton(view: View, { id, title }: Captioned, format: "csv" | "svg", text: () => string) {
  const label = format.toUpperCase();
  // An id may hold a user's text, of which a file's name keeps only plain letters.
  const name =
    id
      .toLowerCase()
      .match(/[a-z]+/g)
      ?.join("-")
      .slice(0, 60) ?? "figure";
  const save = () => view.host.request({ type: "save", name, format, text: text() });
  return button(`${id}-${format}`, label, save, { "aria-label": `Export as ${label}: ${title}` });
}

const noteOf = (spec: Captioned) => typeset(sentences(...(spec.sentences ?? [])));

function frame(view: View, spec: Captioned, tools: Child, ...content: Child[]): HTMLElement {
  const caption = h("figcaption", {}, h("h3", {}, spec.title), h("div", { class: "tools" }, tools));
  const controls = !view.isPrinting && spec.controls;
  return h("figure", { id: spec.id }, caption, content, note(noteOf(spec), controls && [" ", controls]));
}

export const legendOf = (keys: readonly Key[]): Child =>
  keys.length > 0 &&
  h(
    "ul",
    { class: "legend" },
    keys.map((key) => h("li", {}, swatch(key), key.name)),
  );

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
  const picture = () => svgFile(canvas.children[0], title, [...figure.querySelectorAll(".legend li")], noteOf(spec));
  const figure: HTMLElement = frame(
    view,
    spec,
    [
      view.following([key], toggle),
      saveButton(view, spec, "csv", spec.csv ?? (() => tableCsv(spec.table()))),
      saveButton(view, spec, "svg", picture),
    ],
    legendOf(legend),
    canvas,
    view.following([key], () => view.choices[key] === true && drawTable(view, id, title, spec.table())),
  );
  if (spec.width) figure.style.setProperty("--width", `${spec.width}px`);
  return figure;
}

/** A table of present/, if there is one. */
export function tableFigure(view: View, section: Section | undefined, more: Layout & Partial<Captioned> = {}): Child {
  if (!section) return null;
  const spec = { ...section, ...more };
  const save = saveButton(view, spec, "csv", spec.csv ?? (() => tableCsv(section)));
  return frame(view, spec, save, drawTable(view, spec.id, spec.title, section, spec));
}
