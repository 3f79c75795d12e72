import { attempt, type Finding } from "../findings/finding.js";
import { unpack } from "./formats/containers.js";
import { readDelimited } from "./formats/delimited.js";
import { detached, type Choices, type InputFile, type Reading, type Source, type Table } from "./model.js";
import { readTable } from "./tables/read-table.js";
import { decodeText } from "./formats/text.js";
import { readWorkbook } from "./formats/workbook.js";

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

/** Bytes to tables. */
export function readFile(bytes: Uint8Array, input: InputFile, source: Omit<Source, "tables">): FileResult {
  const errors: Finding[] = [];
  let reading = newReading(source, input);
  const tables = attempt(errors, () =>
    unpack(input.label, bytes, reading).map((content) => {
      reading = newReading(source, { ...input, label: content.name });
      if ("workbook" in content) return readTable(readWorkbook(content.workbook, reading), reading);
      if (source.settings.sheet !== undefined)
        reading.remarks.push({ code: "setting-unused", message: "it is text, and has no sheets. Remove sheet." });
      return readTable(readDelimited(decodeText(content.text, reading), reading), reading);
    }),
  );
  const { sheets, sections, columns } = reading.choices;
  return {
    tables: tables ?? [],
    choices: { sheets, sections: sections.map(detached), columns: columns.map(detached) },
    errors,
  };
}
