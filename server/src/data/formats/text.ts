import { checkLimit, DATA_LIMITS } from "../limits.js";
import { refuseFile, type Reading } from "../model.js";
import { decode, utf16Order } from "./encodings.js";
import { bufferOf } from "./unpacking.js";

const SNIFFED = 2000;

/** Enough to tell a format by, without leading spaces or byte-order marks. */
export const startOfText = (bytes: Uint8Array): string =>
  new TextDecoder(utf16Order(bytes)).decode(bytes.subarray(0, SNIFFED)).trimStart();

/** A header such as [Date] or {name} is no JSON. */
export const isJson = (bytes: Uint8Array): boolean => /^(\{\s*["}]|\[\s*[[{\]])/.test(startOfText(bytes));

/** Done on the bytes, so that a file past the limits is refused before it takes more memory. */
function checkLines(bytes: Uint8Array, { at, input }: Reading): void {
  const buffer = bufferOf(bytes);
  const lineBreak = buffer.subarray(0, DATA_LIMITS.lineLength).includes(10) ? 10 : 13;
  for (let start = 0, rows = 1; start < bytes.length; rows++) {
    const end = (bytes[start] === lineBreak ? start : buffer.indexOf(lineBreak, start)) + 1 || bytes.length;
    checkLimit(rows, DATA_LIMITS.rows, at, input.label, "rows");
    checkLimit(end - start, DATA_LIMITS.lineLength, at, input.label, "bytes in one line");
    start = end;
  }
}

/** The file as text. Refuses what is plainly no table. */
export function decodeText(bytes: Uint8Array, reading: Reading): string {
  const unsupported = (what: string) =>
    refuseFile(reading, "unsupported-format", `it is ${what}, not a table. Download or save it as CSV or XLSX.`);
  // Bytes below 7 do not occur in text. Byte 7 can, as it ends a terminal escape that was pasted into a name.
  if (!utf16Order(bytes) && bytes.subarray(0, SNIFFED).some((byte) => byte < 7)) unsupported("a binary file");
  checkLines(bytes, reading);
  const text = decode(bytes, reading);
  const head = text.slice(0, SNIFFED).trimStart();
  if (/^<(!doctype|html|\?xml|head|body|table)/i.test(head)) unsupported("a web page or XML");
  if (head.startsWith("%PDF")) unsupported("a PDF");
  if (head.startsWith("version https://git-lfs")) unsupported("a Git LFS pointer");
  if (text.includes("\0"))
    refuseFile(reading, "file-incomplete", "part of it is blank bytes, as in an unfinished download. Get it again.");
  return text;
}
