import { distance } from "fastest-levenshtein";

const LONGEST_COMPARED = 200;

/** The candidate that `typed` is most likely a slip for, if any is near. */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  if (typed.length > LONGEST_COMPARED) return undefined;
  const wanted = typed.toLowerCase();
  const letters = (text: string) => [...text].sort().join("");
  let best: string | undefined;
  let least = Math.max(1, Math.floor(wanted.length / 3)) + 0.5;
  for (const candidate of candidates) {
    const lower = candidate.toLowerCase();
    let gap = distance(wanted, lower);
    if (gap === 2 && letters(lower) === letters(wanted)) gap = 0.9;
    if (gap < least) [best, least] = [candidate, gap];
  }
  return best;
}

/** "A, B and C", or "A, B and 5 more". */
export function listOf(names: readonly string[], most = 12): string {
  if (names.length > most) return `${names.slice(0, most).join(", ")} and ${names.length - most} more`;
  return names.length < 2 ? names.join("") : `${names.slice(0, -1).join(", ")} and ${names[names.length - 1]}`;
}

export function count(n: number, noun: string): string {
  // The first use of a locale takes 20 ms, which a small count need not pay.
  const digits = Number.isInteger(n) && n < 1000 ? n : n.toLocaleString("en-US");
  return `${digits} ${noun}${n === 1 ? "" : "s"}`;
}

/** A fraction as a percentage without trailing zeros: 0.125 gives "12.5%". */
export const percent = (fraction: number, digits = 2): string => `${Number((100 * fraction).toFixed(digits))}%`;

type Part = string | false | null | undefined;

export const joined = (...parts: Part[]): string => parts.filter(Boolean).join(" · ");

export const sentences = (...parts: Part[]): string => parts.filter(Boolean).join(" ");

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** The name of cash among the weights, in a plan and in a result. */
export const CASH = "cash";
