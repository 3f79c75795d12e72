import { gunzipSync } from "node:zlib";
import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { Refusal } from "../../findings/finding.js";
import { checkLimit, DATA_LIMITS, MEGABYTE } from "../limits.js";
import { refuseFile, type Reading } from "../model.js";

/** A packed byte gives at most about a thousand, so one slice cannot overshoot a limit by much. */
const SLICE = 16_384;
const TABLE_NAME = /\.((csv|tsv|txt|tab|dat|prn|xlsx|xlsm|xls)(\.gz)?|zip)$/i;
const NOT_DATA = /(^|\/)(\.|~\$|__MACOSX\/|(read.?me|licen[cs]e|metadata)[^/]*$)/i;

export const isDataFileName = (name: string): boolean => TABLE_NAME.test(name) && !NOT_DATA.test(name);

export interface Archive {
  names: string[];
  /** Hands over the wanted entries piece by piece, in the order in which they are stored. */
  stream(wanted: readonly string[], take: (name: string, piece: Uint8Array) => void): void;
}

export type Content = { name: string } & ({ text: Uint8Array } | { workbook: Archive });

const startsWith = (bytes: Uint8Array, ...magic: number[]) => magic.every((byte, i) => bytes[i] === byte);

const roomFor = (packed: Uint8Array) =>
  Math.min(
    DATA_LIMITS.unpackedBytes,
    Math.max(DATA_LIMITS.unpackedAtAnyRatio, DATA_LIMITS.packingRatio * packed.length),
  );

function refuseSize(reading: Reading, room: number): never {
  const limit = `${Math.round(room / MEGABYTE)} MB, the limit for an archive of its size`;
  return refuseFile(
    reading,
    "limit-exceeded",
    `it unpacks to more than ${limit}. Unpack it yourself, or use less data.`,
  );
}

function refuseDamage(reading: Reading): never {
  const message = "the archive is damaged, cut short or protected by a password. Download or save it again.";
  return refuseFile(reading, "file-unreadable", message);
}

function gunzip(bytes: Uint8Array, reading: Reading): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: roomFor(bytes), chunkSize: MEGABYTE / 4 });
  } catch (error) {
    return error instanceof RangeError ? refuseSize(reading, roomFor(bytes)) : refuseDamage(reading);
  }
}

function openZip(bytes: Uint8Array, reading: Reading): Archive {
  const guarded = (work: () => void) => {
    try {
      work();
    } catch (error) {
      if (error instanceof Refusal) throw error;
      refuseDamage(reading);
    }
  };
  const sizes = new Map<string, number>();
  let entries = 0;
  const list = ({ name, originalSize }: { name: string; originalSize: number }) => {
    checkLimit(++entries, DATA_LIMITS.files, reading.at, reading.input.label, "files");
    sizes.set(name, originalSize);
    return false;
  };
  guarded(() => unzipSync(bytes, { filter: list }));

  const stream: Archive["stream"] = (wanted, take) => {
    const left = new Map(wanted.map((name) => [name, sizes.get(name) ?? 0]));
    if ([...left.values()].reduce((a, b) => a + b, 0) > roomFor(bytes)) refuseSize(reading, roomFor(bytes));
    const unzip = new Unzip((entry) => {
      if (!left.has(entry.name)) return;
      entry.ondata = (error, piece, isLast) => {
        if (error) throw error;
        // The stated size is only a claim until the entry has kept to it.
        const rest = (left.get(entry.name) ?? 0) - piece.length;
        if (rest < 0 || (isLast && rest > 0)) refuseDamage(reading);
        if (isLast) left.delete(entry.name);
        else left.set(entry.name, rest);
        take(entry.name, piece);
      };
      entry.start();
    });
    unzip.register(UnzipInflate);
    guarded(() => {
      for (let i = 0; i < bytes.length && left.size > 0; i += SLICE)
        unzip.push(bytes.subarray(i, i + SLICE), i + SLICE >= bytes.length);
    });
    if (left.size > 0) refuseDamage(reading);
  };
  return { names: [...sizes.keys()], stream };
}

/** The texts and workbooks in a file, told by their first bytes and not by their names. */
export function unpack(name: string, bytes: Uint8Array, reading: Reading, isInner = false): Content[] {
  const unsupported = (what: string) => refuseFile(reading, "unsupported-format", `${what}. Save it as CSV or XLSX.`);
  const isGzip = startsWith(bytes, 0x1f, 0x8b);
  const nested = "it is an archive inside an archive";
  if (isGzip) return isInner ? unsupported(nested) : unpack(name, gunzip(bytes, reading), reading, true);
  if (startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) unsupported("it is an old (.xls) or password-protected workbook");
  if (!startsWith(bytes, 0x50, 0x4b) || bytes[2] > 8) return [{ name, text: bytes }];

  const archive = openZip(bytes, reading);
  if (archive.names.includes("xl/workbook.xml")) return [{ name, workbook: archive }];
  if (isInner) unsupported(nested);
  const members = archive.names.filter(isDataFileName).sort();
  if (members.length === 0) unsupported("it holds no CSV, TSV, TXT or XLSX file");
  const pieces = new Map(members.map((member) => [member, [] as Uint8Array[]]));
  archive.stream(members, (member, piece) => pieces.get(member)?.push(piece));
  // A lone member stands for the archive, whose name is the one that the user sees.
  const nameOf = (member: string) => (members.length === 1 ? name : `${name}/${member}`);
  return [...pieces].flatMap(([member, parts]) => unpack(nameOf(member), Buffer.concat(parts), reading, true));
}
