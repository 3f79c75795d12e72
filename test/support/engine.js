// Runs strategies on arrays in memory, through the same engine as the editor and the command line.
import { resolve } from "node:path";
import { afterAll, expect } from "vitest";
import { stringify } from "yaml";
import { LocalEngine } from "../../server/src/jobs/engine.ts";
import { outcomeOf } from "../../server/src/jobs/outcome.ts";
import { market, randomFor } from "./problems.js";

export function engineForTests(options = {}) {
  const engine = new LocalEngine({ threads: 1, bundles: resolve("dist"), ...options });
  afterAll(() => engine.dispose());
  const textOf = (strategy) => (typeof strategy === "string" ? strategy : stringify(strategy));
  /** The JSON that a user gets. */
  const attempt = async (study, strategy, table) =>
    (await outcomeOf(engine, study, { file: "test", folder: resolve("samples"), text: textOf(strategy), table }))
      .outcome;
  const succeed = (study) => async (strategy, table) => {
    const outcome = await attempt(study, strategy, table);
    expect(errorsOf(outcome)).toEqual([]);
    return outcome;
  };
  return {
    attempt,
    optimize: succeed("optimize"),
    backtest: succeed("backtest"),
    simulate: succeed("simulate"),
    respond: (study, strategy, table, control, more) =>
      engine.run({ study, text: textOf(strategy), folder: resolve("samples"), table, ...more }, control),
  };
}

export const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === "error");
export const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);
export const chosenOf = ({ points, chosen }) => points[chosen];

export const assetName = (i) => `A${String(i).padStart(3, "0")}`;
export const month = (t) => `${2000 + Math.floor(t / 12)}-${String((t % 12) + 1).padStart(2, "0")}`;
const columnsOf = (rows) => Object.fromEntries(rows[0].map((_, i) => [assetName(i), rows.map((row) => row[i])]));
export const tableOf = (rows) => ({ dates: rows.map((_, t) => month(t)), returns: columnsOf(rows) });

/** Simulated monthly returns from 2000-01 on, as rows and as a table. */
export function simulated(seed, m, n) {
  const rows = market(randomFor(seed), m, n);
  return { rows, table: tableOf(rows) };
}
