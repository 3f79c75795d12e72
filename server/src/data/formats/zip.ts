// Zip archives, after PKWARE's APPNOTE. Only the central directory is trusted: an archive that was written as a stream
// has no sizes in its local headers.
import { crc32, inflateRawSync } from "node:zlib";
import { checkLimit, DATA_LIMITS, MEGABYTE } from "../limits.js";
import { refuseFile, type Reading } from "../model.js";
import { decodeName } from "./encodings.js";
import { bufferOf, checkRoom, decoding, ensure } from "./unpacking.js";

export interface Archive {
  names: string[];
  read(name: string): Uint8Array;
}

interface Entry {
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  offset: number;
}

const [STORED, DEFLATED] = [0, 8];
/** A 32-bit field with this value has its true one in a ZIP64 record. */
const IN_ZIP64 = 0xffffffff;

/** Where the central directory starts, and how many entries it has. */
function findDirectory(zip: Buffer): [start: number, entries: number] {
  const end = zip.lastIndexOf("PK\x05\x06");
  ensure(end >= 0);
  if (end < 20 || zip.readUInt32LE(end - 20) !== 0x07064b50)
    return [zip.readUInt32LE(end + 16), zip.readUInt16LE(end + 10)];
  const end64 = Number(zip.readBigUInt64LE(end - 12));
  return [Number(zip.readBigUInt64LE(end64 + 48)), Number(zip.readBigUInt64LE(end64 + 32))];
}

function readDirectory(zip: Buffer, reading: Reading): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  const [start, count] = findDirectory(zip);
  checkLimit(count, DATA_LIMITS.files, reading.at, reading.input.label, "files");
  for (let i = 0, at = start; i < count; i++) {
    ensure(zip.readUInt32LE(at) === 0x02014b50);
    const extras = at + 46 + zip.readUInt16LE(at + 28);
    const end = extras + zip.readUInt16LE(at + 30);
    let wide = extras;
    while (wide + 4 <= end && zip.readUInt16LE(wide) !== 1) wide += 4 + zip.readUInt16LE(wide + 2);
    const [size, packedSize, offset] = [24, 20, 42].map((field) => {
      const value = zip.readUInt32LE(at + field);
      return value === IN_ZIP64 ? Number(zip.readBigUInt64LE((wide += 8) - 4)) : value;
    });
    const name = decodeName(zip.subarray(at + 46, extras)).replaceAll("\\", "/");
    entries.set(name, { method: zip.readUInt16LE(at + 10), crc: zip.readUInt32LE(at + 16), size, packedSize, offset });
    at = end + zip.readUInt16LE(at + 32);
  }
  return entries;
}

export function openZip(bytes: Uint8Array, reading: Reading): Archive {
  const zip = bufferOf(bytes);
  const entries = decoding("archive", reading, () => readDirectory(zip, reading));
  let unpacked = 0;
  const read = (name: string) => {
    const entry = entries.get(name);
    ensure(entry);
    const { method, crc, size, packedSize, offset } = entry;
    checkRoom((unpacked += size), bytes, reading);
    if (method !== STORED && method !== DEFLATED)
      refuseFile(
        reading,
        "unsupported-format",
        "the archive has a password, or an unusual compression. Unpack it yourself.",
      );
    const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
    const packed = zip.subarray(start, start + packedSize);
    // One chunk of the stated size spares a large part a second copy.
    const options = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, MEGABYTE / 64) };
    const content = method === STORED ? packed : inflateRawSync(packed, options);
    ensure(content.length === size && crc32(content) === crc);
    return content;
  };
  return { names: [...entries.keys()], read: (name) => decoding("archive", reading, () => read(name)) };
}
