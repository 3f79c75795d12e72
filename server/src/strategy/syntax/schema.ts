// Finds what the schema says about a place in a strategy.
import definition from "../../../../schemas/strategy.schema.json";
import type { KeyPath } from "../../findings/finding.js";
import { nearest } from "../../contract/wording.js";

export interface Schema {
  $ref?: string;
  anyOf?: Schema[];
  type?: string | string[];
  description?: string;
  default?: unknown;
  examples?: unknown[];
  const?: unknown;
  enum?: string[];
  enumDescriptions?: string[];
  properties?: Record<string, Schema | undefined>;
  additionalProperties?: Schema | boolean;
  propertyNames?: Schema;
  required?: string[];
  pattern?: string;
  items?: Schema;
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
  maxProperties?: number;
}

/** One of the forms that a value may take. */
export interface Form extends Schema {
  /** Its place in the schema, which Ajv's errors carry too. */
  pointer: string;
  /** The name of the definition that it is, such as "seriesName". */
  role?: string;
}

/** What may be written at a place. */
export interface Slot {
  schema: Schema;
  forms: Form[];
}

const DEFINITIONS: Record<string, Schema> = definition.definitions;

function formsOf(schema: Schema, pointer: string, role?: string): Form[] {
  if (schema.$ref) {
    const name = schema.$ref.replace("#/definitions/", "");
    return formsOf(DEFINITIONS[name], `/definitions/${name}`, name);
  }
  if (schema.anyOf) return schema.anyOf.flatMap((branch, i) => formsOf(branch, `${pointer}/anyOf/${i}`));
  return [{ ...schema, pointer, role }];
}

const slots = new Map<Schema, Slot>();

function slotOf(schema: Schema, pointer: string): Slot {
  const slot = slots.get(schema) ?? { schema, forms: formsOf(schema, pointer) };
  slots.set(schema, slot);
  return slot;
}

export const ROOT_SLOT = slotOf(definition, "");

export const accepts = (form: Form, type: string): boolean =>
  form.type === type || (Array.isArray(form.type) && form.type.includes(type));

export const isCollection = (form: Form): boolean => accepts(form, "object") || accepts(form, "array");

export const keysOf = (form: Form): string[] => Object.keys(form.properties ?? {});

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The definition that the keys of a map by name follow, such as "assetName". */
export const keyRole = (form: Form): string | undefined =>
  form.propertyNames && formsOf(form.propertyNames, "")[0].role;

export function childSlot(form: Form, step: string | number): Slot | undefined {
  if (form.items) return typeof step === "number" ? slotOf(form.items, `${form.pointer}/items`) : undefined;
  const named = form.properties && Object.hasOwn(form.properties, step) ? form.properties[step] : undefined;
  if (named) return slotOf(named, `${form.pointer}/properties/${step}`);
  const other = form.additionalProperties;
  return typeof other === "object" ? slotOf(other, `${form.pointer}/additionalProperties`) : undefined;
}

/** The value has a fitting type, and as text also the words or the pattern that its form asks for. */
export function fits(slot: Slot, value: unknown): boolean {
  const form = formFor(slot, value);
  if (!form || typeof value !== "string") return form !== undefined;
  return (
    (form.enum?.includes(value) ?? true) && (form.pattern === undefined || new RegExp(form.pattern, "u").test(value))
  );
}

/** How well a map's keys suit a form: its own keys count most, then slips for them and values that fit. */
function suitability(form: Form, map: Record<string, unknown>): number {
  const known = keysOf(form);
  let score = 0;
  for (const [key, value] of Object.entries(map).slice(0, 20)) {
    const slot = childSlot(form, key);
    if (known.includes(key)) score += 2;
    else if (!slot) score += nearest(key, known) ? 1 : -0.5;
    else if (fits(slot, value)) score += 1.5;
  }
  return score;
}

/** The form that whoever wrote `value` meant; none if its type fits no form. */
export function formFor({ forms }: Slot, value: unknown): Form | undefined {
  if (Array.isArray(value)) return forms.find((form) => accepts(form, "array"));
  if (isRecord(value)) {
    const maps = forms.filter((form) => accepts(form, "object"));
    if (maps.length < 2) return maps[0];
    return maps.reduce((best, form) => (suitability(form, value) > suitability(best, value) ? form : best));
  }
  const fitting = forms.filter(
    (form) => accepts(form, typeof value) || (typeof value === "number" && accepts(form, "integer")),
  );
  return fitting.find((form) => form.enum?.some((word) => word === value)) ?? fitting[0];
}

export function valueAt(value: unknown, path: KeyPath): unknown {
  return path.reduce<unknown>(
    (parent, step) =>
      typeof parent === "object" && parent !== null && Object.hasOwn(parent, step)
        ? Reflect.get(parent, step)
        : undefined,
    value,
  );
}

/** What may be written at `path`. Where `strategy` has nothing on the way, any form that leads on will do. */
export function slotAt(strategy: unknown, path: KeyPath): Slot | undefined {
  let slot: Slot | undefined = ROOT_SLOT;
  let value = strategy;
  for (const step of path) {
    if (!slot) return undefined;
    const meant: Form | undefined = typeof value === "object" && value !== null ? formFor(slot, value) : undefined;
    const forms: Form[] = meant ? [meant] : slot.forms;
    slot = forms.map((form) => childSlot(form, step)).find(Boolean);
    value = valueAt(value, [step]);
  }
  return slot;
}

let homes: Map<string, string[][]> | undefined;

function collectHomes(slot: Slot, path: string[], found: Map<string, string[][]>): Map<string, string[][]> {
  for (const form of slot.forms) {
    for (const key of keysOf(form)) {
      found.set(key, [...(found.get(key) ?? []), path]);
      const child = childSlot(form, key);
      if (child) collectHomes(child, [...path, key], found);
    }
  }
  return found;
}

const allHomes = () => (homes ??= collectHomes(ROOT_SLOT, [], new Map()));

export const allKeys = (): string[] => [...allHomes().keys()];

/** The sections that have this key, leaving out those inside lists and maps by name. */
export const homesOf = (key: string): string[][] => allHomes().get(key) ?? [];
