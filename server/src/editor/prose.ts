// Text for a hover, kept apart from its markup so that no name can become a link, an image or a command.
import { type Section, textRows } from "../present/cells.js";
import { oneLine } from "./figures.js";

/** A paragraph, a heading, or a table whose first row is its header. Anything falsy is left out. */
export type Block = string | { heading: string } | { table: string[][] } | false | null | undefined;

const MOST_ROWS = 30;

/** A table of the first rows, with a note of how many more there are. */
export function table(header: string[], rows: string[][], most = MOST_ROWS): Block[] {
  if (rows.length === 0) return [];
  return [{ table: [header, ...rows.slice(0, most)] }, rows.length > most && `… and ${rows.length - most} more.`];
}

/** A table of results under its title, and its notes. */
export function sectionProse(section: Section | undefined, most?: number): Block[] {
  if (!section) return [];
  const [header, ...rows] = textRows(section);
  return [{ heading: section.title }, ...table(header, rows, most), section.sentences.join(" ")];
}

/** A colon, a dot or an at sign is markup only where it would make an address into a link. */
const MARKUP = /[\\`*_{}[\]()<>#|~&!$@]|:(?=\S)|(?<=www)\.|^[-+=]|(?<=^\d+)\.(?=\s|$)/gi;

const escaped = (text: string) => oneLine(text).trim().replace(MARKUP, "\\$&");

function markdownTable([header, ...rows]: string[][]): string {
  const line = (cells: string[]) => `| ${cells.join(" | ")} |`;
  const rule = header.map((_, column) => (column === 0 ? ":--" : "--:"));
  // VS Code leaves no gap between columns.
  const spaced = (row: string[]) => row.map((cell, column) => (column === 0 ? "" : "&emsp;") + escaped(cell));
  return [spaced(header), rule, ...rows.map(spaced)].map(line).join("\n");
}

function plainTable(cells: string[][]): string {
  const rows = cells.map((row) => row.map(oneLine));
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const padded = (cell: string, column: number) =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(padded).join("  ")).join("\n");
}

export function render(blocks: Block[], markdown: boolean): string {
  const paragraphs = blocks.map((block) => {
    if (!block) return "";
    if (typeof block === "string") return markdown ? escaped(block) : oneLine(block);
    if ("heading" in block) return markdown ? `**${escaped(block.heading)}**` : oneLine(block.heading);
    return markdown ? markdownTable(block.table) : plainTable(block.table);
  });
  return paragraphs.filter(Boolean).join("\n\n");
}
