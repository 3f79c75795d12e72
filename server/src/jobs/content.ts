// Plain data (objects, arrays, maps and typed arrays) by its content.
import { createHash } from "node:crypto";

export function contentKey(content: unknown): string {
  const hash = createHash("sha1");
  let text = "";
  const add = (value: unknown): void => {
    if (ArrayBuffer.isView(value)) {
      hash
        .update(`${text}<${value.byteLength}>`)
        .update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      text = "";
    } else if (typeof value !== "object" || value === null) {
      text += `${typeof value === "string" ? JSON.stringify(value) : String(value)},`;
    } else {
      text += "{";
      if (Array.isArray(value) || value instanceof Map) for (const item of value) add(item);
      else for (const entry of Object.entries(value)) add(entry);
      text += "}";
    }
  };
  add(content);
  return hash.update(text).digest("base64");
}

/** Roughly the memory that it takes. */
export function bytesOf(value: unknown): number {
  if (ArrayBuffer.isView(value)) return 200 + value.byteLength;
  if (typeof value === "string") return 16 + 2 * value.length;
  if (typeof value !== "object" || value === null) return 8;
  return Object.values(value).reduce((total: number, inner) => total + bytesOf(inner), 32);
}
