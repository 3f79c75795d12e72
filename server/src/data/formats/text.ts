import { isAscii, isUtf8 } from "node:buffer";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { quoted, refuseFile, type Reading } from "../model.js";

/** Bytes 0x80 to 0x9F. Some versions of Node decode "windows-1252" as Latin-1, which has controls there. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
const SNIFFED = 2000;
/** What other scripts and UTF-8 look like in Windows-1252. Western words seldom have three accents in a row. */
const MISREAD = /([\xa1-\uffff])(?!\1)[\xa1-\uffff]{2}|[ÂÃ][\xa0-\xbf]/;

function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, SNIFFED);
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) <= head.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decode(bytes: Uint8Array): [text: string, encoding: string] {
  const order = utf16Order(bytes);
  if (order) return [new TextDecoder(order).decode(bytes), "UTF-16"];
  if (!isAscii(bytes) && (isUtf8(bytes) || (bytes[0] === 0xef && bytes[1] === 0xbb)))
    return [new TextDecoder().decode(bytes), "UTF-8"];
  const latin = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  if (isAscii(bytes)) return [latin, "UTF-8"];
  return [latin.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]), "Windows-1252"];
}

/** The numbers read the same in any code page, but names do not. */
function checkEncoding(text: string, encoding: string, reading: Reading): void {
  const at = encoding === "Windows-1252" ? text.search(MISREAD) : text.indexOf("\ufffd");
  if (at < 0) return;
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < at; end = text.indexOf("\n", end + 1)) line++;
  const [shown] = text.slice(at, at + 20).split(/[\r\n\t,;|"]/);
  const message = `read as ${encoding}, it has ${quoted(shown)}, so names may be garbled. Save it as UTF-8.`;
  reading.remarks.push({ code: "unknown-encoding", line, message });
}

/** Done on the bytes, so that a file past the limits is refused before it takes more memory. */
function checkLines(bytes: Uint8Array, { at, input }: Reading): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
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
  const [text, encoding] = decode(bytes);
  const head = text.slice(0, SNIFFED).trimStart();
  if (/^<(!doctype|html|\?xml|head|body|table)/i.test(head)) unsupported("a web page or XML");
  if (/^(\{\s*"|\[\s*[[{])/.test(head)) unsupported("JSON");
  if (head.startsWith("%PDF")) unsupported("a PDF");
  if (head.startsWith("version https://git-lfs")) unsupported("a Git LFS pointer");
  if (text.includes("\0"))
    refuseFile(reading, "file-incomplete", "part of it is blank bytes, as in an unfinished download. Get it again.");
  checkEncoding(text, encoding, reading);
  reading.notes.push(encoding);
  return text;
}
