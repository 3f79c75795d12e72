import { gunzipSync } from "node:zlib";
import { MEGABYTE } from "../limits.js";
import { refuseFile, type Reading } from "../model.js";
import { dataFilesAmong } from "./file-names.js";
import { startOfText } from "./text.js";
import { checkRoom, decoding, roomFor } from "./unpacking.js";
import { openZip, type Archive } from "./zip.js";

export type Content = { name: string; notice?: string } & (
  | { format: "text" | "xls" | "xls as XML" | "xls as HTML" | "parquet"; bytes: Uint8Array }
  | { format: "xlsx"; archive: Archive }
);

const startsWith = (bytes: Uint8Array, magic: string) => [...magic].every((char, i) => bytes[i] === char.charCodeAt(0));

function gunzip(bytes: Uint8Array, reading: Reading): Uint8Array {
  return decoding("archive", reading, () => {
    try {
      return gunzipSync(bytes, { maxOutputLength: roomFor(bytes), chunkSize: MEGABYTE / 4 });
    } catch (error) {
      if (error instanceof RangeError) checkRoom(Infinity, bytes, reading);
      throw error;
    }
  });
}

/** Only its name tells a page that is meant as a workbook from one that a failed download left behind. */
function textFormat(bytes: Uint8Array, name: string): "text" | "xls as XML" | "xls as HTML" {
  const head = startOfText(bytes);
  if (!head.startsWith("<")) return "text";
  if (/<(\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet/.test(head)) return "xls as XML";
  return /\.xls$/i.test(name) && /<(!doctype|html|head|meta|body|style|div|table)/i.test(head) ? "xls as HTML" : "text";
}

/** What a file holds, told by its first bytes and not by its name. */
export function unpack(name: string, bytes: Uint8Array, reading: Reading, isInner = false): Content[] {
  const unsupported = (what: string) => refuseFile(reading, "unsupported-format", `${what}. Save it as CSV or XLSX.`);
  const nested = "it is an archive inside an archive";
  if (startsWith(bytes, "\x1f\x8b"))
    return isInner ? unsupported(nested) : unpack(name, gunzip(bytes, reading), reading, true);
  if (startsWith(bytes, "\xd0\xcf\x11\xe0")) return [{ name, format: "xls", bytes }];
  if (startsWith(bytes, "PAR1") && bytes[4] < 32) return [{ name, format: "parquet", bytes }];
  if (!startsWith(bytes, "PK") || bytes[2] > 8)
    return [{ name, format: textFormat(bytes, reading.input.file ?? name), bytes }];

  const archive = openZip(bytes, reading);
  if (archive.names.some((part) => /^(_rels\/\.rels|xl\/workbook\.xml)$/i.test(part)))
    return [{ name, format: "xlsx", archive }];
  if (isInner) unsupported(nested);
  const { kept: members, notice } = dataFilesAmong(archive.names.toSorted());
  if (members.length === 0) unsupported("it holds no CSV, TSV, TXT, XLSX, XLS, Parquet or JSON file");
  // A lone member stands for the archive, whose name is the one that the user sees.
  const nameOf = (member: string) => (members.length === 1 ? name : `${name}/${member}`);
  const contents = members.flatMap((member) => unpack(nameOf(member), archive.read(member), reading, true));
  return contents.with(0, { ...contents[0], notice });
}
