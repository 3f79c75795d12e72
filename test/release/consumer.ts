// package.test.js compiles this in a new project, against the installed types.
import { check, optimize, release } from "frontier-lens";
import type { Code, Method, MethodResult, Rule, Strategy, Trade } from "frontier-lens";

const strategy = { lambda: 5, compare: ["min-cvar", { rule: "plug-in" }] } as const;
const data = { dates: ["2025-01", "2025-02"], returns: { A: [0.01, null] } } as const;
const result = await optimize({ strategy, data }, { threads: 1, onProgress: (done, total) => done / total });

export const method: Method = "hrp";
export const mutable: Strategy = { compare: [method] };
export const main: MethodResult | undefined = result.methods?.[0];
export const rule: Rule | undefined = main?.rule;
export const trades: Trade[] | undefined = result.trades?.trades;

const [diagnostic] = (await check({ strategy: mutable })).diagnostics;
export const code: Code = diagnostic.code;
export const path: readonly (string | number)[] = diagnostic.path;
await release();

// @ts-expect-error No diagnostic has this code.
export const isOddCode = diagnostic.code === "no-such-code";
// @ts-expect-error No rule has this name.
export const isOddRule = main?.rule === "no-such-rule";
// @ts-expect-error No method has this name.
await optimize({ strategy: { method: "no-such-method" } });
