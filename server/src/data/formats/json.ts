// JSON as pandas writes it in any of its layouts, and as vendors' interfaces reply.
import type { Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { pasteable, refuseFile, type Reading } from "../model.js";
import { checkSize, gridOfColumns, strictJson } from "./columns.js";
import { decode } from "./encodings.js";
import { complaintIn, tableIn } from "./json-layouts.js";

function parse(text: string, reading: Reading): unknown {
  const strict = strictJson(text);
  // JSON Lines has an object on each line, with no commas between.
  const isLines = /^\s*\{.*\}[ \t\r]*\n\s*\{/.test(strict.slice(0, DATA_LIMITS.lineLength));
  try {
    return JSON.parse(isLines ? `[${strict.replace(/\}(?=[ \t\r]*\n\s*\{)/g, "},")}]` : strict);
  } catch (error) {
    if (!/[}\]]$/.test(text.trimEnd()))
      refuseFile(reading, "file-incomplete", "the JSON stops before its end. Get it again.");
    const position = /position (\d+)/.exec(String(error))?.[1];
    const line = position === undefined || isLines ? undefined : strict.slice(0, Number(position)).split("\n").length;
    return refuseFile(reading, "file-unreadable", "it is not valid JSON. Mend it, or get it again.", { line });
  }
}

export function readJson(bytes: Uint8Array, reading: Reading): Grid {
  // Each value follows a comma or an opening bracket, so they can be counted before any takes memory.
  let values = 0;
  for (let i = 0; i < bytes.length; i++) if (bytes[i] === 0x2c || (bytes[i] | 0x20) === 0x7b) values++;
  checkLimit(values, DATA_LIMITS.jsonValues, reading.at, reading.input.label, "values in JSON");
  const json = parse(decode(bytes, reading), reading);
  const columns = tableIn(json, (rows, width) => checkSize(rows, width, reading));
  if (!columns) {
    const complaint = complaintIn(json);
    const message = complaint
      ? `it holds no prices, only the message ${pasteable(complaint)}. Download it again.`
      : "it is JSON, but holds no table, or several unlike ones. Save it as a list of records, or as CSV.";
    refuseFile(reading, "unsupported-format", message);
  }
  reading.notes.push("JSON");
  return gridOfColumns(columns, reading);
}
