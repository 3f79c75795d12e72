// model.
import { type KeyPath, Refusal, refuse, setFix } from "../findings/finding.js";
import type { ModelSettings, Strategy } from "../generated/strategy.js";
import type { ModelPlan } from "../studies/plan.js";
import { type Names, unknownName } from "./names.js";

type Models = NonNullable<Strategy["model"]>;

const MODEL_PRESETS: Record<string, ModelSettings> = {
  iid: {},
  ar: { lags: 1 },
  srg: { lags: 1, regressors: ["benchmark"], variance: "garch" },
};

function modelOf(written: string | ModelSettings, at: KeyPath, strategy: Strategy, names: Names): ModelPlan {
  const { lags = 0, regressors = [], variance } = typeof written === "string" ? MODEL_PRESETS[written] : written;
  const { benchmark } = strategy;
  regressors.forEach((name, position) => {
    const place = typeof written === "string" ? at : [...at, "regressors", position];
    if (regressors.indexOf(name) < position) refuse("duplicate-name", place, `${name} is listed twice. Remove one.`);
    if (name !== "benchmark" && !names.series.has(name) && !names.predictors.has(name)) {
      throw new Refusal(unknownName(name, place, "series", ["benchmark", ...names.predictors, ...names.series]));
    }
    if (
      name === "benchmark" &&
      (benchmark === undefined ||
        (typeof benchmark === "object" && benchmark.rate !== undefined && benchmark.series === undefined))
    ) {
      const fixes = [
        setFix("Leave the benchmark out of the model", at, {
          lags,
          regressors: regressors.filter((other) => other !== name),
          variance,
        }),
      ];
      refuse(
        "missing-setting",
        place,
        "This model regresses on the benchmark, which is a constant rate here. Name a benchmark series, or leave it out of the model.",
        { fixes },
      );
    }
  });
  return { at, lags, regressors, garch: variance === "garch" };
}

/** The assets that are not i.i.d. */
export function resolveModels(
  written: Models | undefined,
  at: KeyPath,
  strategy: Strategy,
  names: Names,
): Map<string, ModelPlan> {
  if (written === undefined) return new Map();
  const isOneModel =
    typeof written === "string" ||
    Object.keys(written).every((key) => ["lags", "regressors", "variance"].includes(key));
  const entries = (isOneModel ? [["default", written]] : Object.entries(written)) as [string, string | ModelSettings][];
  const models = entries.map(([name, model]): [string, ModelPlan] => [
    name,
    modelOf(model, isOneModel ? at : [...at, name], strategy, names),
  ]);
  const content = ({ lags, regressors, garch }: ModelPlan) => JSON.stringify([lags, regressors, garch]);
  const own = names.byAsset(
    models.filter(([name]) => name !== "default"),
    at,
    (a, b) => content(a) === content(b),
  );
  const otherwise = new Map(models).get("default");
  return new Map(
    names.candidates.flatMap((asset) => {
      const model = own.get(asset) ?? otherwise;
      return model && (model.lags > 0 || model.regressors.length > 0 || model.garch) ? [[asset, model] as const] : [];
    }),
  );
}
