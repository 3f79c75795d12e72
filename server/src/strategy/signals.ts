// signals, and universe.select. A score is placed at the first period by whose end it was known.
import { count, listOf } from "../contract/wording.js";
import { PERIODS } from "../data/calendar.js";
import { readScores } from "../data/facts/scores.js";
import { daysOf } from "../data/periods.js";
import { attempt, type Finding, finding, type KeyPath, Refusal, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { Vector } from "../numerics/dense.js";
import type { History } from "../studies/history.js";
import type { Scores, Universe } from "../studies/plan.js";
import { isDeferred } from "../studies/window/gaps.js";
import { fraction } from "./fraction.js";
import { keyAt, type Names, unknownName } from "./names.js";

type Signal = NonNullable<Strategy["signals"]>[string];

const BUILT_IN = ["market-cap", "information-ratio"] as const;
/** A row holds until the next one is overdue by a whole period of its own, and over a long weekend at least. */
const [PERIODS_HELD, DAYS_HELD] = [2, 10];

/** The compound return of the last `length` periods, less the latest `skip`. A date that no asset has is no period. */
function momentum(history: History, assets: string[], length: number, skip: number): Scores {
  const all = assets.map((asset) => history.returns.get(asset) ?? new Float64Array());
  const rows = [...history.periods.keys()].filter((t) => all.some((returns) => Number.isFinite(returns[t])));
  const scoresOf = (returns: Vector, asset: string) => {
    const [growth, gaps] = [new Float64Array(rows.length + 1), new Int32Array(rows.length + 1)];
    rows.forEach((t, k) => {
      const change = isDeferred(history, asset, t) ? 0 : Math.log1p(returns[t]);
      growth[k + 1] = growth[k] + (Number.isFinite(change) ? change : 0);
      gaps[k + 1] = gaps[k] + Number(!Number.isFinite(change));
    });
    const scores = new Float64Array(history.periods.length).fill(NaN);
    for (let end = length; end <= rows.length; end++)
      if (gaps[end] === gaps[end - length])
        scores.fill(Math.expm1(growth[end - skip] - growth[end - length]), rows[end - 1], rows[end]);
    return scores;
  };
  return new Map(assets.map((asset, i) => [asset, scoresOf(all[i], asset)]));
}

function fromFile(
  signal: Signal & { file: string },
  at: KeyPath,
  { periods }: History,
  names: Names,
  findings: Finding[],
): Scores {
  const { label, frequency, labels, byAsset } = readScores(names.tables, signal, at, names.candidates);
  if (byAsset.size === 0)
    refuse(
      "unknown-name",
      [...at, "file"],
      `${label} has scores for none of ${listOf(names.candidates, 5)}. Name the assets as the data does.`,
    );
  const positions = new Map(labels?.map((one, position) => [one, position]));
  const periodEnds = periods.map((period) => (labels ? positions.get(period) : daysOf(period)?.[1]) ?? NaN);
  if (periodEnds.every(Number.isNaN))
    refuse(
      "no-overlap",
      [...at, "file"],
      `The rows of ${label} cannot be matched with the data's. Give both dates, or the same labels.`,
    );
  const holds = frequency ? Math.max(DAYS_HELD, (PERIODS_HELD * 366) / PERIODS[frequency].perYear) - 2 : 0;
  const last = periodEnds[periodEnds.length - 1];
  const later = Math.max(...[...byAsset.values()].map(({ ends }) => ends.filter((end) => end > last).length));
  if (later > 0 && later <= PERIODS_HELD) {
    const message = `The last ${count(later, "row")} of ${label} end after the returns do, in ${periods.at(-1)}, so they are not used yet.`;
    findings.push(finding("scores-missing", [...at, "file"], message));
  }
  const placed = ({ ends, values }: { ends: Vector; values: Vector }) => {
    let row = -1;
    return Float64Array.from(periodEnds, (end) => {
      while (ends[row + 1] <= end) row++;
      return end - ends[row] <= holds ? values[row] : NaN;
    });
  };
  return new Map([...byAsset].map(([asset, rows]) => [asset, placed(rows)]));
}

function scoresOf(
  name: string,
  signal: Signal,
  history: History | undefined,
  names: Names,
  findings: Finding[],
): Scores {
  const at = ["signals", name];
  const { file, momentum: length, skip = 0 } = signal;
  if (!history)
    refuse("missing-setting", keyAt(...at), "A signal is judged by the returns that follow it, so it needs data.");
  if (BUILT_IN.some((word) => word === name))
    refuse("duplicate-name", keyAt(...at), `universe.select already ranks by ${name}. Rename the signal.`);
  const stray = (file === undefined ? (["column", "sheet"] as const) : (["momentum", "skip"] as const)).find(
    (key) => key in signal,
  );
  if (stray)
    refuse(
      "incompatible-settings",
      keyAt(...at, stray),
      "A signal is either a file of scores, or momentum. Make two of them.",
    );
  if (file !== undefined) return fromFile({ ...signal, file }, at, history, names, findings);
  if (length === undefined)
    refuse("missing-key", keyAt(...at), "Give the signal a file of scores, or momentum, such as momentum: 12.");
  if (skip >= length)
    refuse("out-of-range", [...at, "skip"], `This leaves none of the ${count(length, "period")}. Skip fewer.`);
  if (length >= history.periods.length)
    refuse(
      "window-too-long",
      [...at, "momentum"],
      `The data has only ${count(history.periods.length, "period")}. Look back over fewer, or add history.`,
    );
  return momentum(history, names.candidates, length, skip);
}

export function resolveSelect({ universe, signals = {}, assumptions }: Strategy): Universe["select"] {
  if (!universe?.select) return undefined;
  const { top, by, above } = universe.select;
  const at = (key: string) => ["universe", "select", key];
  if (assumptions && by !== "market-cap") {
    const message =
      "This ranks the assets by their history, which the assumptions set aside. Limit their number with constraints.maxAssets, or remove the assumptions.";
    refuse("incompatible-settings", at("by"), message);
  }
  const word = BUILT_IN.find((one) => one === by);
  if (word && above !== undefined)
    refuse("incompatible-settings", keyAt(...at("above")), "above goes with a signal. Remove it, or rank by a signal.");
  if (word) return { top, by: word };
  if (!Object.hasOwn(signals, by))
    throw new Refusal(unknownName(by, at("by"), "ranking or signal", [...BUILT_IN, ...Object.keys(signals)]));
  return {
    top,
    by: "signal",
    signal: by,
    above:
      above === undefined
        ? -Infinity
        : fraction(above, at("above"), { suspectFrom: Infinity, least: -Infinity, most: Infinity }),
  };
}

/** All are checked. `isUsed` says which of them a window needs. */
export function resolveSignals(
  { signals = {} }: Strategy,
  isUsed: (name: string) => boolean,
  history: History | undefined,
  names: Names,
  findings: Finding[],
): Universe["signals"] {
  const used = Object.entries(signals).flatMap(([name, signal]) => {
    const scores = attempt(findings, () => scoresOf(name, signal, history, names, findings));
    return scores && isUsed(name) ? [[name, scores] as const] : [];
  });
  return used.length > 0 ? new Map(used) : undefined;
}
