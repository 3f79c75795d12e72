import { attempt, type Finding } from "../findings/finding.js";
import { type Content, unpack } from "./formats/containers.js";
import { readDelimited } from "./formats/delimited.js";
import { decodeText, isJson } from "./formats/text.js";
import type { Grid } from "./grid.js";
import { type Choices, detached, type InputFile, type Reading, type Source, type Table } from "./model.js";
import { readTable } from "./tables/read-table.js";
import { readHtmlWorkbook, readJson, readParquet, readXls, readXlsx, readXmlWorkbook } from "./formats/readers.lazy.js";

export interface FileResult {
  /** Several for a zip of several files. */
  tables: Table[];
  /** As far as the reading got. */
  choices: Choices;
  errors: Finding[];
}

export function newReading({ role, at, settings }: Omit<Source, "tables">, input: InputFile): Reading {
  return { role, at, settings, input, choices: { sheets: [], sections: [], columns: [] }, notes: [], remarks: [] };
}

export function readGrid(content: Content, reading: Reading): Grid {
  const { format, notice } = content;
  const { sheet, encoding } = reading.settings;
  const unused = (message: string) => reading.remarks.push({ code: "setting-unused", message });
  if (notice) reading.remarks.push({ code: "data-left-out", severity: "info", message: notice });
  if (sheet !== undefined && !format.startsWith("xls")) unused(`it is ${format}, and has no sheets. Remove sheet.`);
  if (encoding !== undefined && !/text|ML$/.test(format)) unused("it states its own encoding. Remove encoding.");
  switch (format) {
    case "xlsx":
      return readXlsx(content.archive, reading);
    case "xls":
      return readXls(content.bytes, reading);
    case "xls as XML":
      return readXmlWorkbook(content.bytes, reading);
    case "xls as HTML":
      return readHtmlWorkbook(content.bytes, reading);
    case "parquet":
      return readParquet(content.bytes, reading);
    case "text":
      return isJson(content.bytes)
        ? readJson(content.bytes, reading)
        : readDelimited(decodeText(content.bytes, reading), reading);
  }
}

/** Bytes to tables. */
export function readFile(
  bytes: Uint8Array,
  input: InputFile,
  source: Omit<Source, "tables">,
  wanted?: string[],
): FileResult {
  const errors: Finding[] = [];
  let reading = newReading(source, input);
  const tables = attempt(errors, () =>
    unpack(input.label, bytes, reading).map((content) => {
      reading = { ...newReading(source, { ...input, label: content.name }), wanted };
      return readTable(readGrid(content, reading), reading);
    }),
  );
  const { sections, columns } = reading.choices;
  return {
    tables: tables ?? [],
    choices: { ...reading.choices, sections: sections.map(detached), columns: columns.map(detached) },
    errors,
  };
}
