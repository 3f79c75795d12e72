// The pages of one column in a Parquet file. hyparquet decodes them, but believes every size and count that they state,
// so each page is unpacked and checked here first.
import { brotliDecompressSync, crc32, gunzipSync } from "node:zlib";
import { Decompress } from "fzstd";
import { snappyUncompress, type CompressionCodec } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert } from "hyparquet/src/convert.js";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { sum } from "../../numerics/dense.js";
import { ensure } from "./unpacking.js";

export type Decoder = Parameters<typeof readPage>[2];
type Header = ReturnType<typeof parquetHeader>;

const readerOf = (bytes: Uint8Array) => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

function unzstd(packed: Uint8Array, size: number): Uint8Array {
  // The frame's header states how much memory to set aside: its content's size, or a power of two for its window.
  const [flags, window] = packed.subarray(4);
  const sizeBytes = [1, 2, 4, 8][flags >> 6];
  ensure(
    flags & 0x20 ? sizeBytes < 4 || Buffer.from(packed.subarray(5, 13)).readUInt32LE() === size : window >> 3 <= 17,
  );
  const page = new Uint8Array(size);
  let length = 0;
  new Decompress((piece) => page.set(piece, (length += piece.length) - piece.length)).push(packed, true);
  return page.subarray(0, length);
}

export const CODECS: Partial<Record<CompressionCodec, (packed: Uint8Array, size: number) => Uint8Array>> = {
  UNCOMPRESSED: (packed) => packed,
  GZIP: (packed, size) => gunzipSync(packed, { maxOutputLength: size }),
  BROTLI: (packed, size) => brotliDecompressSync(packed, { maxOutputLength: size }),
  ZSTD: unzstd,
  SNAPPY(packed, size) {
    const page = new Uint8Array(size);
    snappyUncompress(packed, page);
    return page;
  },
};

/** The levels of a version 2 page, which mark its gaps, are never packed. */
function unpackPage(packed: Uint8Array, header: Header, codec: CompressionCodec): Uint8Array {
  const { uncompressed_page_size: size, data_page_header_v2: v2 } = header;
  const levels = v2 ? v2.definition_levels_byte_length + v2.repetition_levels_byte_length : 0;
  // A page without values, as for an asset that did not exist yet, may still have the frame of its codec.
  if (size === levels) return packed.subarray(0, levels);
  if (v2?.is_compressed === false) return packed;
  const rest = CODECS[codec]?.(packed.subarray(levels), size - levels);
  ensure(rest?.length === size - levels);
  return levels > 0 ? Buffer.concat([packed.subarray(0, levels), rest]) : rest;
}

/** Levels and dictionary indices come in runs, none of which may be much longer than its page. */
function checkRuns(bytes: Uint8Array, width: number, values: number): void {
  const reader = readerOf(bytes);
  ensure(width <= 32);
  for (let seen = 0; seen < values && reader.offset < bytes.length;) {
    const start = readVarInt(reader);
    const [isPacked, length] = [start & 1, start >>> 1];
    seen += isPacked ? 8 * length : length;
    reader.offset += isPacked ? length * width : Math.ceil(width / 8);
    ensure(seen <= values + 4096);
  }
}

/** In this encoding each text repeats a part of the one before. Returns the bytes that those parts come to. */
function repeatedBytes(levels: Uint8Array | undefined, data: Uint8Array, values: number): number {
  const isKnown = new Uint8Array(values).fill(1);
  if (levels) readRleBitPackedHybrid(readerOf(levels), 1, isKnown, levels.length);
  const lengths = new Int32Array(sum(isKnown));
  if (lengths.length > 0) deltaBinaryUnpack(readerOf(data), lengths.length, lengths);
  return sum(lengths.map(Math.abs));
}

/** Returns the bytes that decoding takes beyond the page's own. */
function checkDataPage(page: Uint8Array, header: Header, { element, type }: Decoder, rowsLeft: number): number {
  const { data_page_header: v1, data_page_header_v2: v2 } = header;
  const { num_values: values, encoding } = v1 ?? v2 ?? {};
  ensure(values !== undefined && values >= 0 && values <= rowsLeft && !(v1 && v2));
  ensure(!v2 || (v2.num_nulls >= 0 && v2.num_nulls <= values && v2.repetition_levels_byte_length === 0));
  const hasLevels = element.repetition_type !== "REQUIRED";
  const start = v2 ? v2.definition_levels_byte_length : hasLevels ? 4 + readerOf(page).view.getUint32(0, true) : 0;
  if (hasLevels) checkRuns(page.subarray(v2 ? 0 : 4), 1, values);
  if (type === "BOOLEAN" && encoding !== "PLAIN") checkRuns(page.subarray(start + 4), 1, values);
  else if (/RLE|DICTIONARY/.test(encoding ?? "") && start < page.length)
    checkRuns(page.subarray(start + 1), page[start], values);
  if (encoding !== "DELTA_BYTE_ARRAY") return 0;
  return repeatedBytes(hasLevels ? page.subarray(v2 ? 0 : 4, start) : undefined, page.subarray(start), values);
}

/** Calls `take` with the values of each page. `spend` is told each page's size before it is unpacked. */
export function readPages(
  chunk: Uint8Array,
  rows: number,
  decoder: Decoder,
  spend: (bytes: number) => void,
  take: (values: ArrayLike<unknown>) => void,
): void {
  const reader = readerOf(chunk);
  const plain: Decoder = { ...decoder, codec: "UNCOMPRESSED" };
  let dictionary: ReturnType<typeof convert> | undefined;
  for (let left = rows; left > 0;) {
    const header = parquetHeader(reader);
    ensure(header.compressed_page_size >= 0 && header.uncompressed_page_size >= 0);
    const packed = chunk.subarray(reader.offset, (reader.offset += header.compressed_page_size));
    ensure(header.crc === undefined || header.crc >>> 0 === crc32(packed));
    spend(header.uncompressed_page_size);
    const page = unpackPage(packed, header, decoder.codec);
    const isDictionary = header.type === "DICTIONARY_PAGE";
    if (isDictionary) ensure((header.dictionary_page_header?.num_values ?? NaN) <= page.length);
    else spend(checkDataPage(page, header, decoder, left));
    const { data = [] } = readPage(
      readerOf(page),
      { ...header, compressed_page_size: page.length },
      plain,
      dictionary,
      0,
    );
    if (isDictionary) dictionary = convert(data, plain);
    else {
      left -= data.length;
      ensure(
        left >= 0 &&
          (dictionary || !/DICTIONARY/.test((header.data_page_header ?? header.data_page_header_v2)?.encoding ?? "")),
      );
      take(data);
    }
  }
}
