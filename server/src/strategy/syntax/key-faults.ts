import { nearest } from "../../contract/wording.js";
import { type Finding, finding, type Fix, type KeyPath } from "../../findings/finding.js";
import { either, exampleOf, pathText, quoted } from "./describe.js";
import { allKeys, childSlot, type Form, formFor, homesOf, isRecord, keysOf, slotAt, valueAt } from "./schema.js";

/** `max_turnover` and `max-turnover` are slips for `maxTurnover`, and `targetVol` is short for `targetVolatility`. */
export function nearestKey(typed: string, keys: string[]): string | undefined {
  const plain = typed.replace(/[\s_-]/g, "");
  const longer = keys.filter((key) => plain.length > 5 && key.toLowerCase().startsWith(plain.toLowerCase()));
  return longer.length === 1 ? longer[0] : nearest(plain, keys);
}

/** What other tools call a setting of ours. */
const KNOWN_ELSEWHERE: [RegExp, string][] = [
  [/^(riskaversion|gamma)$/, "Risk aversion is lambda, as in lambda: 2."],
  [/^(rf|riskfree(rate)?)$/, "A risk-free rate is a benchmark, as in benchmark: { rate: 3% }."],
  [/^(start|end)(date)?$/, "The span of the data is data.from and data.to."],
  [/^(lookback|history)$/, "The number of periods to learn from is data.window."],
  [/^(tickers|symbols)$/, "List the assets under universe.assets."],
];

const under = (home: KeyPath) => (home.length === 0 ? "at the top level" : `under ${home.join(".")}`);

/** The sections that would take this key and value, the closest relatives of `path` first. */
function betterHomes(strategy: unknown, path: KeyPath, key: string, value: unknown): string[][] {
  const kinship = (home: KeyPath) => home.filter((step, i) => step === path[i]).length - home.length / 10;
  return homesOf(key)
    .filter((home) => {
      const slot = slotAt(undefined, [...home, key]);
      const section = valueAt(strategy, home);
      const isSource = homesOf("file").some((source) => source.join() === home.join());
      return slot && (value === null || formFor(slot, value)) && (!isSource || section !== undefined);
    })
    .sort((a, b) => kinship(b) - kinship(a));
}

export function unknownKey(strategy: unknown, path: KeyPath, form: Form, key: string): Finding {
  const keyPath = [...path, key];
  const value = valueAt(strategy, keyPath);
  const report = (advice: string, fixes: Fix[]) =>
    finding("unknown-key", { path: keyPath, part: "key" }, advice, fixes.length > 0 ? { fixes } : {});
  const unknown = `${quoted(key)} is not a key of ${pathText(path)}.`;

  const plain = key.replace(/[\s_-]/g, "").toLowerCase();
  const ours = path.length === 0 && KNOWN_ELSEWHERE.find(([names]) => names.test(plain));
  if (ours) return report(`${unknown} ${ours[1]}`, []);

  const near = nearestKey(key, keysOf(form));
  const spelled = near && homesOf(key).length === 0 ? undefined : nearestKey(key, allKeys());
  const homes = spelled ? betterHomes(strategy, path, spelled, value).slice(0, 3) : [];
  if (spelled && homes.length > 0) {
    const vacant = homes.filter((home) => {
      const section = valueAt(strategy, home);
      return !Array.isArray(section) && valueAt(section, [spelled]) === undefined;
    });
    const fixes = vacant.map((home): Fix => ({
      title: `Move ${spelled} ${home.length === 0 ? "to the top level" : under(home)}`,
      edits: [
        { op: "remove", path: keyPath },
        { op: "set", path: [...home, spelled], value },
      ],
    }));
    const subject = spelled === key ? "It" : `Did you mean ${quoted(spelled)}? That`;
    return report(`${unknown} ${subject} belongs ${either(homes.map(under))}.`, fixes);
  }
  if (near) {
    const taken = valueAt(strategy, [...path, near]) !== undefined;
    const rename: Fix = { title: `Change to ${near}`, edits: [{ op: "rename-key", path: keyPath, to: near }] };
    return report(`${unknown} Did you mean ${quoted(near)}?`, taken ? [] : [rename]);
  }
  if (value === null && /^\d/.test(key)) return report(`${unknown} ${COMMA_IN_BRACES}`, []);
  return report(`${unknown} Use ${either(keysOf(form))}.`, []);
}

export const COMMA_IN_BRACES = "Inside { } a comma ends the value: write numbers as 1234.5.";

/** Nothing, if a misspelling of the key is there: that is reported by itself. */
export function missingKey(strategy: unknown, path: KeyPath, form: Form, key: string): Finding | undefined {
  const section = valueAt(strategy, path);
  const strangers = Object.keys(isRecord(section) ? section : {}).filter((written) => !childSlot(form, written));
  if (strangers.some((written) => nearestKey(written, keysOf(form)) === key)) return undefined;
  const slot = childSlot(form, key);
  const value = slot && exampleOf(slot);
  const message = `Add ${quoted(key)} to ${pathText(path)}. ${slot?.schema.description ?? ""}`.trim();
  const fix: Fix = { title: `Add ${key}: ${String(value)}`, edits: [{ op: "set", path: [...path, key], value }] };
  return finding("missing-key", path, message, value === undefined ? {} : { fixes: [fix] });
}
