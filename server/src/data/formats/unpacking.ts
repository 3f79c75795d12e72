// What all packed formats share: how far a file may swell, and what is said of one that does not decode.
import { Refusal } from "../../findings/finding.js";
import { DATA_LIMITS, MEGABYTE } from "../limits.js";
import { refuseFile, type Reading } from "../model.js";

export const roomFor = (packed: Uint8Array): number =>
  Math.min(
    DATA_LIMITS.unpackedBytes,
    Math.max(DATA_LIMITS.unpackedAtAnyRatio, DATA_LIMITS.packingRatio * packed.length),
  );

export function checkRoom(unpackedBytes: number, packed: Uint8Array, reading: Reading): void {
  if (unpackedBytes <= roomFor(packed)) return;
  const limit = `${Math.round(roomFor(packed) / MEGABYTE)} MB, the limit for an archive of its size`;
  refuseFile(reading, "limit-exceeded", `it unpacks to more than ${limit}. Unpack it yourself, or use less data.`);
}

/** Runs a decoder, which may throw anything at bytes that break its format. `what` is "archive", say. */
export function decoding<T>(what: string, reading: Reading, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const message = `the ${what} is damaged, cut short or protected by a password. Download or save it again.`;
    return refuseFile(reading, "file-unreadable", message);
  }
}

/** States, within `decoding`, something that the format requires. */
export function ensure(condition: unknown): asserts condition {
  if (!condition) throw new Error("The bytes break their format.");
}

/** The same bytes, with methods that read numbers and throw past the end. */
export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
