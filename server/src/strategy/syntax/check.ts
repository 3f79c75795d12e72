// Ajv gives the verdict. Its errors are cut down to the form that the user meant, and reworded.
import type { ErrorObject, ValidateFunction } from "ajv";
import { finding, type Finding, type KeyPath } from "../../findings/finding.js";
import { count, listOf } from "../../contract/wording.js";
import { validate as compiled } from "../../generated/validate.js";
import { either, numberText, pathText, slotText } from "./describe.js";
import { missingKey, unknownKey } from "./key-faults.js";
import { SYNTAX_LIMITS } from "./limits.js";
import { childSlot, formFor, isRecord, keysOf, ROOT_SLOT, slotAt, valueAt, type Form } from "./schema.js";
import { wrongValue } from "./value-faults.js";

const validate = compiled as unknown as ValidateFunction;
const FORMAT_VERSION = 1;

export function newerVersion(strategy: unknown): Finding | undefined {
  const written = valueAt(strategy, ["version"]);
  const version = typeof written === "number" || typeof written === "string" ? Number(written) : NaN;
  if (!(version > FORMAT_VERSION && Number.isFinite(version))) return undefined;
  const message = `This file is in version ${version} of the format, and this Frontier Lens reads version ${FORMAT_VERSION}. Update Frontier Lens.`;
  return finding("newer-version", ["version"], message);
}

function pathOf(strategy: unknown, pointer: string): KeyPath {
  const path: (string | number)[] = [];
  for (const step of pointer.split("/").slice(1)) {
    const inList = Array.isArray(valueAt(strategy, path));
    path.push(inList ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~"));
  }
  return path;
}

/** Why a value of the right type is still refused. */
function outOfRange({ keyword, params }: ErrorObject, path: KeyPath, form: Form, value: unknown): string | undefined {
  const subject = pathText(path);
  const limit = Number(params.limit);
  const bound = (words: string) => `Expected ${words} ${numberText(limit)} for ${subject}, not ${String(value)}.`;
  const written = isRecord(value) ? Object.keys(value).filter((key) => childSlot(form, key)) : [];
  switch (keyword) {
    case "minimum":
      return bound("at least");
    case "exclusiveMinimum":
      return bound("more than");
    case "maximum":
      return bound("at most");
    case "minLength":
      return `The text of ${subject} is empty. Write it, or remove it.`;
    case "maxLength":
      return `The text of ${subject} is past the limit of ${count(limit, "character")}.`;
    case "minItems":
      return `List at least ${count(limit, "item")} in ${subject}, or remove it.`;
    case "maxItems":
      return `The list in ${subject} is past the limit of ${count(limit, "item")}.`;
    case "minProperties":
      return `There is nothing in ${subject}. Add ${either(keysOf(form)) || "an entry"}, or remove it.`;
    case "maxProperties":
      return written.length > limit
        ? `Keep ${limit === 1 ? "only one" : `at most ${limit}`} of ${listOf(written)} in ${subject}.`
        : undefined;
    default:
      return undefined;
  }
}

function explain(strategy: unknown, error: ErrorObject): Finding | undefined {
  const path = pathOf(strategy, error.instancePath);
  const slot = slotAt(strategy, path);
  if (!slot) return undefined;
  const value = valueAt(strategy, path);
  if (error.keyword === "propertyNames") {
    return finding("invalid-value", { path: [...path, ""], part: "key" }, `A name in ${pathText(path)} is empty.`);
  }
  const form = formFor(slot, value);
  if (!form && path.length === 0) {
    return finding("invalid-value", path, `A strategy is ${slotText(ROOT_SLOT)}. Start with "data:".`);
  }
  if (!form) return wrongValue(path, slot, value);
  if (error.parentSchema?.pointer !== form.pointer) return undefined;
  if (error.keyword === "additionalProperties") {
    return unknownKey(strategy, path, form, String(error.params.additionalProperty));
  }
  if (error.keyword === "required") return missingKey(strategy, path, form, String(error.params.missingProperty));
  if (["type", "enum", "const", "pattern"].includes(error.keyword)) return wrongValue(path, slot, value);
  const message = outOfRange(error, path, form, value);
  return message === undefined ? undefined : finding("invalid-value", path, message);
}

export function schemaFindings(strategy: unknown): Finding[] {
  if (validate(strategy)) return [];
  const found = new Map<string, Finding>();
  for (const error of validate.errors ?? []) {
    const fault = explain(strategy, error);
    const identity =
      fault && JSON.stringify([fault.at.path, fault.code === "missing-key" ? fault.message : fault.code]);
    if (fault && identity && !found.has(identity)) found.set(identity, fault);
    if (found.size === SYNTAX_LIMITS.findings) break;
  }
  validate.errors = null;
  return found.size > 0 ? [...found.values()] : [finding("invalid-value", [], "The strategy does not fit its schema.")];
}

/** A Map, a Date or a typed array would pass for an empty map, and its content would be lost. */
function foreignObject(value: unknown, path: KeyPath): Finding | undefined {
  if (typeof value !== "object" || value === null || !slotAt(undefined, path)) return undefined;
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (tag !== "Object" && tag !== "Array") {
    return finding(
      "invalid-value",
      path,
      `Expected plain objects, arrays and text in ${pathText(path)}, not a ${tag}.`,
    );
  }
  for (const [key, child] of Object.entries(value)) {
    const fault = typeof child === "object" && foreignObject(child, [...path, tag === "Array" ? Number(key) : key]);
    if (fault) return fault;
  }
  return undefined;
}

/** Checks a strategy that is given as an object. */
export function checkStrategy(value: unknown): Finding[] {
  const only = newerVersion(value) ?? foreignObject(value, []);
  return only ? [only] : schemaFindings(value);
}
