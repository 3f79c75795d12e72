// Risk measures by their definitions, and their linear programs written out in full as text. These share no code with
// the engine's, which adds rows as they bind, and are solved from the start each time.
import loadHighs from "highs";
import { inner, mean, range } from "./reference.js";

const highs = await loadHighs();

/** The mean of the worst share of the losses, the last of them in part. */
export function meanOfWorst(losses, confidence) {
  const size = (1 - confidence) * losses.length;
  const worstFirst = losses.toSorted((a, b) => b - a);
  return worstFirst.reduce((total, loss, k) => total + loss * Math.max(0, Math.min(1, size - k)), 0) / size;
}

export function riskByDefinition(kind, rows, w, confidence = 0.95) {
  const returns = rows.map((row) => inner(row, w));
  const deviations = returns.map((value) => value - mean(returns));
  if (kind === "mad") return mean(deviations.map(Math.abs));
  if (kind === "semivariance") return mean(deviations.map((value) => Math.min(value, 0) ** 2));
  let [level, peak] = [0, 0];
  const drawdowns = returns.map((value) => (peak = Math.max(peak, (level += value))) - level);
  return meanOfWorst(kind === "cdar" ? drawdowns : returns.map((value) => -value), confidence);
}

const terms = (name, coefficients = []) =>
  [...coefficients].map((value, i) => `${value < 0 ? "-" : "+"} ${Math.abs(value).toFixed(15)} ${name}${i}`).join(" ");

/** The risk as `terms` of new variables, with the `lines` that define them. */
export function riskProgram(kind, rows, confidence = 0.95, z = "z") {
  const n = rows.length;
  if (kind === "mad") {
    const means = rows[0].map((_, i) => mean(rows.map((row) => row[i])));
    const side = (sign, t) =>
      `${z}${t} ${terms(
        "w",
        rows[t].map((value, i) => sign * (value - means[i])),
      )} >= 0`;
    return {
      terms: terms(
        z,
        rows.map(() => 1 / n),
      ),
      lines: range(n).flatMap((t) => [side(1, t), side(-1, t)]),
      free: [],
    };
  }
  const lines = rows.flatMap((row, t) =>
    kind === "cvar"
      ? `${z}${t} + ${z}a ${terms("w", row)} >= 0`
      : [`${z}${t} + ${z}a - ${z}d${t} >= 0`, `${z}d${t} ${t > 0 ? `- ${z}d${t - 1}` : ""} ${terms("w", row)} >= 0`],
  );
  return {
    terms: `+ ${z}a ${terms(
      z,
      rows.map(() => 1 / ((1 - confidence) * n)),
    )}`,
    lines,
    free: [`${z}a`],
  };
}

export const linearGoal = (coefficients) => ({ terms: terms("w", coefficients), lines: [], free: [] });

/** The least value of a goal over a region: Infinity if that is empty, and −Infinity if there is no least. */
export function leastOver({ lower, upper, rows, held }, goal, cvar) {
  const limit = cvar && riskProgram("cvar", cvar.rows, 0.95, "y");
  const lines = [
    ...goal.lines,
    ...(limit ? [...limit.lines, `${limit.terms} <= ${cvar.most}`] : []),
    ...range(lower.length).flatMap((i) => [
      `g${i} - w${i} >= 0`,
      `g${i} + w${i} >= 0`,
      ...(held ? [`t${i} - w${i} >= ${-held[i]}`, `t${i} + w${i} >= ${held[i]}`] : []),
      ...(lower[i] > -Infinity ? [`w${i} >= ${lower[i]}`] : []),
      ...(upper[i] < Infinity ? [`w${i} <= ${upper[i]}`] : []),
    ]),
    ...rows.flatMap((row) => {
      const sum = [terms("w", row.linear), terms("g", row.gross), terms("t", row.trade)].join(" ");
      return [
        ...(row.lower > -Infinity ? [`${sum} >= ${row.lower}`] : []),
        ...(row.upper < Infinity ? [`${sum} <= ${row.upper}`] : []),
      ];
    }),
  ];
  const free = [...range(lower.length).map((i) => `w${i}`), ...goal.free, ...(limit?.free ?? [])];
  const text = [
    "Minimize",
    `goal: ${goal.terms}`,
    "Subject To",
    ...lines,
    "Bounds",
    ...free.map((x) => `${x} free`),
    "End",
  ];
  const tolerances = { primal_feasibility_tolerance: 1e-9, dual_feasibility_tolerance: 1e-9 };
  const { Status, ObjectiveValue } = highs.solve(text.join("\n"), { presolve: "off", ...tolerances });
  const value = { Optimal: ObjectiveValue, Infeasible: Infinity, Unbounded: -Infinity }[Status];
  if (value === undefined) throw new Error(`The reference solver reports: ${Status}`);
  return value;
}
