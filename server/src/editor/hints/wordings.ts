// A hint can be said at several lengths. Its line has room for only so much.
import { percentage } from "../../contract/format.js";
import type { MethodResult, OptimizeResult, Scored } from "../../contract/results.js";
import { joined } from "../../contract/wording.js";
import { forecastsOf } from "../../present/beliefs.js";
import { oneLine } from "../figures.js";

/** Ways to say one hint, the longest first. An empty last one lets the hint give way to others on its line. */
export type Wordings = string[];

/** Leaves out the wordings that do not apply. */
export const wordings = (...all: (string | false | null | undefined)[]): Wordings =>
  all.filter((one) => typeof one === "string");

/** Where the user has stated a belief, neither its return nor that of history is ever shown alone. */
export function beliefWordings(result: OptimizeResult, method: MethodResult, scored: Scored): Wordings | undefined {
  const [stated, history] = forecastsOf(result, method, scored);
  if (!stated.own || !history?.own) return undefined;
  const [theirs, past, risk] = [stated.own.mean, history.own.mean, stated.own.volatility].map((one) => percentage(one));
  const short = `${theirs} ${scored.ifViewsHold ? (method.belief ?? "views") : "assumed"}, ${past} ${history.basis}`;
  // "Assumed" says as much as the longer words, and leaves room for the risk.
  const long = scored.ifViewsHold && `${theirs} ${stated.basis}, ${past} ${history.basis}`;
  return wordings(long, joined(short, `risk ${risk}`), short);
}

/** Beside the report, the editor has about this much room after a line's text. The hover has the rest. */
export const ROOM_ON_A_LINE = 46;
/** A line that is shorter than this leaves more. */
export const SHORT_LINE = 20;

/** One label for each hint of a line, each with `mark` before it. Where nothing fits, the shortest are taken. */
export function fitted(hints: Wordings[], mark: string | undefined, lineLength: number): string[] {
  const room = ROOM_ON_A_LINE + Math.max(0, SHORT_LINE - lineLength);
  const forms = hints.map((all) => all.filter(Boolean).map((one) => oneLine(joined(mark, one))));
  const left = forms.map((all) => [...all]);
  const labels = () => left.map((all) => all.at(0) ?? "");
  while (labels().filter(Boolean).join(" → ").length > room) {
    const [longest] = left.filter(({ length }) => length > 1).sort((a, b) => b[0].length - a[0].length);
    if (!longest) {
      const staying = hints.map((all) => (all.at(-1) === "" ? [] : all));
      return staying.some((all, k) => all !== hints[k]) ? fitted(staying, mark, lineLength) : labels();
    }
    // Hints of one kind have as many wordings, and are shortened together so that they stay alike.
    const kind = forms[left.indexOf(longest)].length;
    for (const [k, all] of left.entries()) if (forms[k].length === kind && all.length > 1) all.shift();
  }
  return labels();
}
