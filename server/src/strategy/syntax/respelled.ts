// A faulty strategy read as it was most likely meant. Nothing is computed from it: it only serves to find more faults.
import { nearest } from "../../contract/wording.js";
import type { KeyPath, Place } from "../../findings/finding.js";
import { nearestKey } from "./key-faults.js";
import { childSlot, formFor, isRecord, keyRole, keysOf, ROOT_SLOT, type Slot } from "./schema.js";

/** A key or a value that the schema gives a role, such as "seriesName". `at` follows the keys as they are written. */
export interface RoleText {
  role: string;
  text: string;
  at: Place;
}

/** Each misspelt key and word is replaced by the nearest one, and any other unknown key is left out. */
export function respelled(strategy: unknown): { value: unknown; texts: RoleText[] } {
  const texts: RoleText[] = [];
  function visit(value: unknown, slot: Slot, path: KeyPath): unknown {
    const form = formFor(slot, value);
    if (!form || form.role === "matrix") return value;
    if (typeof value === "string") {
      if (form.enum) return nearest(value, form.enum) ?? value;
      if (form.role) texts.push({ role: form.role, text: value, at: { path } });
      return value;
    }
    const item = childSlot(form, 0);
    if (Array.isArray(value) && item) return value.map((inner, k) => visit(inner, item, [...path, k]));
    if (!isRecord(value)) return value;
    const entries = Object.entries(value).flatMap(([written, inner]) => {
      const key = childSlot(form, written) ? written : nearestKey(written, keysOf(form));
      const child = key !== undefined && (key === written || !(key in value)) && childSlot(form, key);
      if (!child) return [];
      const role = keysOf(form).includes(key) ? undefined : keyRole(form);
      if (role) texts.push({ role, text: key, at: { path: [...path, key], part: "key" } });
      return [[key, visit(inner, child, [...path, written])]];
    });
    return Object.fromEntries(entries);
  }
  return { value: visit(strategy, ROOT_SLOT, []), texts };
}
