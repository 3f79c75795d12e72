// What the page and the extension say to each other.
import type { Report, Status } from "../../server/src/contract/protocol.js";

export type ToPage =
  | { type: "report"; uri: string; report: Report | null; status: Status | null; trusted: boolean }
  | { type: "status"; uri: string; status: Status | null };

export const DOING = { optimize: "Optimizing…", backtest: "Running the backtest…", simulate: "Simulating…" };

const ACTIONS = ["optimize", "backtest", "simulate", "cancel", "addBacktest", "exportHtml"] as const;
export type Action = (typeof ACTIONS)[number];

const SETTINGS = ["lambda", "level", "target"] as const;

/** A method by its position, and at most one setting. A fixed mix or a rule such as equal weights has none. */
export type Choice = { method: number } & Partial<Record<(typeof SETTINGS)[number], number>>;

export type PageRequest =
  | { type: "run"; action: Action }
  | ({ type: "writeChoice" } & Choice)
  | { type: "useMethod"; method: number }
  | { type: "reveal"; line: number; column: number }
  | { type: "save"; name: string; format: "csv" | "svg"; text: string };

/** `uri` is the strategy that was on show, so that a click is never applied to another. */
export type FromPage = { type: "ready" } | (PageRequest & { uri: string });

const LONGEST_EXPORT = 200_000_000;
const isPosition = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 1;

function parseChoice(fields: Record<string, unknown>): Choice | undefined {
  const { method } = fields;
  if (method !== 0 && !isPosition(method)) return undefined;
  const [key, ...more] = SETTINGS.filter((name) => fields[name] !== undefined);
  if (key === undefined) return { method };
  const value = fields[key];
  if (more.length > 0 || typeof value !== "number" || !Number.isFinite(value)) return undefined;
  return value > 0 || key === "target" ? { method, [key]: value } : undefined;
}

function parseRequest(fields: Record<string, unknown>): PageRequest | undefined {
  const { type, method, line, column, name, format, text } = fields;
  const action = ACTIONS.find((known) => known === fields.action);
  if (type === "run" && action) return { type, action };
  const choice = type === "writeChoice" && parseChoice(fields);
  if (choice) return { type: "writeChoice", ...choice };
  if (type === "useMethod" && isPosition(method)) return { type, method };
  if (type === "reveal" && isPosition(line) && isPosition(column)) return { type, line, column };
  if (type !== "save" || (format !== "csv" && format !== "svg")) return undefined;
  if (typeof name !== "string" || !/^[a-z][a-z-]{0,59}$/.test(name)) return undefined;
  return typeof text === "string" && text.length <= LONGEST_EXPORT ? { type, name, format, text } : undefined;
}

/** The message with its known fields only, or undefined if the page could not have sent it. */
export function parseFromPage(message: unknown): FromPage | undefined {
  if (typeof message !== "object" || message === null) return undefined;
  const fields: Record<string, unknown> = { ...message };
  if (fields.type === "ready") return { type: "ready" };
  const request = parseRequest(fields);
  return request && typeof fields.uri === "string" ? { ...request, uri: fields.uri } : undefined;
}
