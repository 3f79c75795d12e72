// Writers of small binary files, for the cases that the programs behind the fixtures do not write.
import { strToU8, Zip, ZipPassThrough } from "fflate";

const numbers = (bytes, values) =>
  Buffer.concat(values.map((value) => Buffer.from(Int32Array.of(value).buffer, 0, bytes)));
export const words = (...values) => numbers(2, values);
const longs = (...values) => numbers(4, values);
export const double = (value) => Buffer.from(Float64Array.of(value).buffer);
const padded = (bytes, length, fill = 0) => Buffer.concat([bytes, Buffer.alloc(length - bytes.length, fill)]);

export function record(type, ...parts) {
  const data = Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));
  return Buffer.concat([words(type, data.length), data]);
}

/** A compound file with one stream of under 4,096 bytes, which therefore lies in small sectors. */
function compoundFile(name, stream) {
  const chain = (first, length) => Array.from({ length }, (_, i) => (i === length - 1 ? -2 : first + i + 1));
  const entry = (title, type, child, first, size) =>
    Buffer.concat([
      padded(Buffer.from(title, "utf16le"), 64),
      words(2 * title.length + 2, type),
      padded(longs(-1, -1, child), 48),
      longs(first, size, 0),
    ]);
  const header = Buffer.concat([
    padded(Buffer.from("d0cf11e0a1b11ae1", "hex"), 24),
    words(0x3e, 3, 0xfffe, 9, 6, 0, 0, 0),
    longs(0, 1, 1, 0, 4096, 2, 1, -2, 0, 0),
  ]);
  return Buffer.concat([
    padded(header, 512, 0xff),
    padded(longs(-3, -2, -2, ...chain(3, 8)), 512, 0xff),
    padded(Buffer.concat([entry("Root Entry", 5, 1, 3, 4096), entry(name, 2, -1, 0, stream.length)]), 512),
    padded(longs(...chain(0, Math.ceil(stream.length / 64))), 512, 0xff),
    padded(stream, 4096),
  ]);
}

/** A workbook of one sheet. Style 0 is plain, 1 shows a date, and 2 a percentage. */
export function oldWorkbook(cells, { isExcel5 = false, globals = [] } = {}) {
  const start = (kind) => record(0x809, words(isExcel5 ? 0x500 : 0x600, kind, 0, 0));
  const styles = [0, 14, 10].map((format) => record(0xe0, padded(words(0, format), isExcel5 ? 16 : 20)));
  const sheet = (offset) => record(0x85, longs(offset), words(0), isExcel5 ? "\x01S" : "\x01\x00S");
  const head = (offset) => Buffer.concat([start(5), ...globals, ...styles, sheet(offset), record(0x0a)]);
  const stream = Buffer.concat([head(head(0).length), start(0x10), ...cells, record(0x0a)]);
  return compoundFile(isExcel5 ? "Book" : "Workbook", stream);
}

/** A zip as a stream writes it: stored, with the sizes after each file. */
export function streamedZip(files) {
  const pieces = [];
  const zip = new Zip((_, piece) => pieces.push(piece));
  for (const [name, content] of Object.entries(files)) {
    const file = new ZipPassThrough(name);
    zip.add(file);
    file.push(typeof content === "string" ? strToU8(content) : content, true);
  }
  zip.end();
  return Buffer.concat(pieces);
}
