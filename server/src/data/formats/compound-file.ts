// The container of an old workbook: a small file system of chained sectors, after Microsoft's [MS-CFB].
import { bufferOf, ensure } from "./unpacking.js";

/** Sector numbers from here on mark the end of a chain, or a sector that holds no data. */
const NO_SECTOR = 0xfffffffa;
const MINI_SECTOR = 64;
const ENTRY = 128;
const STREAM = 2;

const numbersIn = (bytes: Buffer) => new Uint32Array(bytes.length >> 2).map((_, i) => bytes.readUInt32LE(4 * i));

/** Joins a chain of sectors. One that is longer than the file has sectors goes round in a circle. */
function follow(first: number, next: Uint32Array, sectors: Buffer, size: number): Buffer {
  const pieces: Buffer[] = [];
  for (let at = first; at < NO_SECTOR; at = next[at]) {
    ensure(at < next.length && Math.max(at, pieces.length) * size < sectors.length);
    pieces.push(sectors.subarray(at * size, (at + 1) * size));
  }
  return Buffer.concat(pieces);
}

/** The stream of the first of `names` that the file's top folder has. Names are in lower case. Throws at damage. */
export function readStream(bytes: Uint8Array, names: string[]): Buffer | undefined {
  const file = bufferOf(bytes);
  const size = 2 ** file.readUInt16LE(30);
  ensure(size === 512 || size === 4096);
  const sectors = file.subarray(size);
  const sectorAt = (at: number) => sectors.subarray(at * size, (at + 1) * size);

  // The header lists the first sectors of the allocation table. Further lists each end in the place of the next.
  const tableSectors = file.readUInt32LE(44);
  ensure(tableSectors * size <= file.length);
  const places = [...numbersIn(file.subarray(76, 512))];
  for (let at = file.readUInt32LE(68); places.length < tableSectors; at = places.pop() ?? NO_SECTOR) {
    ensure(sectorAt(at).length === size);
    places.push(...numbersIn(sectorAt(at)));
  }
  const table = numbersIn(Buffer.concat(places.slice(0, tableSectors).map(sectorAt)));
  const chain = (first: number) => follow(first, table, sectors, size);

  // The top folder's entries form a tree. An embedded workbook has a folder of its own, which is not entered.
  const directory = chain(file.readUInt32LE(48));
  const streams = new Map<string, Buffer>();
  const ids = new Set([directory.readUInt32LE(76)]);
  for (const id of ids) {
    if (id >= NO_SECTOR) continue;
    const entry = directory.subarray(id * ENTRY, (id + 1) * ENTRY);
    ids.add(entry.readUInt32LE(68)).add(entry.readUInt32LE(72));
    if (entry[66] === STREAM)
      streams.set(entry.toString("utf16le", 0, entry.readUInt16LE(64) - 2).toLowerCase(), entry);
  }
  const entry = names.map((name) => streams.get(name)).find(Boolean);
  if (!entry) return undefined;
  const [first, length] = [entry.readUInt32LE(116), entry.readUInt32LE(120)];
  // Short streams lie in small sectors, inside a stream that belongs to the top folder.
  const stream =
    length < file.readUInt32LE(56)
      ? follow(first, numbersIn(chain(file.readUInt32LE(60))), chain(directory.readUInt32LE(116)), MINI_SECTOR)
      : chain(first);
  ensure(stream.length >= length);
  return stream.subarray(0, length);
}
