// 50 assets × 120 months × 500 resamples × 10 λ, with weights from 0 to 10%: one solve, its backtest, and a mandate.
import { range } from "../support/reference.js";
import { runR } from "./baselines.js";
import { npmRecipe } from "./recipe.js";
import { assetName, requireAgreement, seconds, source, withEngine } from "./support.js";

const [WINDOW, SAMPLES, NPM_SAMPLES, MAX] = [120, 500, 25, 0.1];
const LAMBDAS = range(10).map((k) => 2 ** (k - 3));
const STRATEGY = { data: { window: WINDOW }, constraints: { max: MAX }, bootstrap: { samples: SAMPLES, seed: 1 } };

const drawsOf = (samples) =>
  range(samples).map((b) => [...new source.Random("resample", 1, b).rows(new Int32Array(WINDOW))]);

/** Our annual reward less the baseline's, on the same resamples: the least and the most over λ. */
async function advantage(run, rows, samples, rewards) {
  const { result } = await run("optimize", { ...STRATEGY, bootstrap: { samples, seed: 1 } }, rows);
  const gaps = result.methods[0].points.map(({ estimated }, k) => estimated.reward - 12 * rewards[k]);
  requireAgreement(Math.min(...gaps) > -1e-8 && Math.max(...gaps) < 5e-3, `rewards differ by ${gaps}`);
  return `our annual reward is ${Math.min(...gaps).toExponential(0)} to ${Math.max(...gaps).toExponential(0)} higher`;
}

let recipeInR;
const inR = (rows) =>
  (recipeInR ??= runR("recipe.R", "quadprog", [rows.slice(-WINDOW), drawsOf(SAMPLES)], MAX, ...LAMBDAS) ?? []);

const warmSolve = (rows, threads = 0) => withEngine(threads, ({ warm }) => warm(STRATEGY, rows.slice(-WINDOW)));

export async function benchSolve(rows, report) {
  const single = await warmSolve(rows, 1);
  await withEngine(0, async ({ run, warm }) => {
    const window = rows.slice(-WINDOW);
    report("solve, cold", (await run("optimize", STRATEGY, window)).seconds, "s");
    const ours = await warm(STRATEGY, window);
    report("solve, warm", ours, "s");
    report("solve, warm, on one worker", single, "s");
    await run("optimize", STRATEGY, window);
    const regridded = await run("optimize", { ...STRATEGY, lambda: [0.3, 3, 30] }, window);
    report("solve after a change of the λ grid", regridded.seconds, "s", `${regridded.pathsTraced} resamples solved`);

    const [time, ...rewards] = inR(rows);
    if (time)
      report(
        "the recipe in R",
        time,
        "s",
        `${Math.round(time / ours)}× ours; ${await advantage(run, window, SAMPLES, rewards)}`,
      );
    let found;
    const scaled =
      (SAMPLES / NPM_SAMPLES) * (await seconds(() => (found = npmRecipe(window, drawsOf(NPM_SAMPLES), LAMBDAS, MAX))));
    const agreement = await advantage(run, window, NPM_SAMPLES, found);
    report(
      `the recipe on npm's quadprog, scaled from ${NPM_SAMPLES} resamples`,
      scaled,
      "s",
      `${Math.round(scaled / ours)}× ours; ${agreement}`,
    );
  });
}

export async function benchMandate(rows, report) {
  const [names, window] = [rows[0].map((_, i) => assetName(i)), rows.slice(-WINDOW)];
  const groups = Object.fromEntries(range(10).map((g) => [`g${g}`, names.filter((_, i) => i % 10 === g)]));
  const mandate = {
    ...STRATEGY,
    universe: { groups },
    constraints: { max: MAX, maxTurnover: "60%", linear: Object.keys(groups).map((group) => `${group} <= 15%`) },
    costs: { trading: "10bp" },
    holdings: { weights: Object.fromEntries(names.map((name) => [name, 1 / names.length])) },
  };
  await withEngine(0, async ({ warm }) => {
    const [bounds, whole] = [await warm(STRATEGY, window), await warm(mandate, window)];
    report("with ten group limits, turnover and costs", whole, "s", `${(whole / bounds).toFixed(1)}× bounds alone`);
  });
}

export async function benchBacktest(rows, report) {
  // The last column is the benchmark, which the model regresses on.
  const withIndex = rows.map((row) => [...row, row.reduce((a, b) => a + b) / row.length]);
  const timed = (more, data) =>
    withEngine(0, async ({ run }) => (await run("backtest", { ...STRATEGY, backtest: {}, ...more }, data)).seconds);
  const [month] = inR(rows);
  const plain = await timed({}, rows);
  report(
    `its ${rows.length - WINDOW}-month backtest`,
    plain,
    "s",
    month && `${(plain / month).toFixed(2)} of one month in R`,
  );
  const benchmark = assetName(rows[0].length);
  const [independent, modelled] = [
    await timed({ benchmark }, withIndex),
    await timed({ benchmark, model: "srg" }, withIndex),
  ];
  report("the backtest against an index", independent, "s");
  report("the same with model: srg", modelled, "s", `${(modelled / independent).toFixed(1)}× i.i.d.`);
}

export async function benchGarch(rows, report) {
  const series = rows[0].map((_, i) => {
    const values = rows.slice(1 - WINDOW).map((row) => row[i]);
    return Float64Array.from(values, (value) => value - values.reduce((a, b) => a + b) / values.length);
  });
  const fitAll = () => series.map((residuals) => source.fitGarch(residuals).logLikelihood);
  const likelihoods = range(10).map(fitAll).pop();
  const ours = (await seconds(() => range(20).map(fitAll))) / 20;
  report("one GARCH fit", (1000 * ours) / series.length, "ms");
  const [time, ...theirs] = runR("garch.R", "fGarch", [series]) ?? [];
  if (!time) return;
  const gaps = likelihoods.map((value, i) => value - theirs[i]).filter((gap) => !Number.isNaN(gap));
  requireAgreement(Math.min(...gaps) > -1e-5, `a GARCH likelihood is lower by ${-Math.min(...gaps)}`);
  const higher = gaps.filter((gap) => gap > 1e-3).length;
  report(
    "one fit by fGarch",
    (1000 * time) / series.length,
    "ms",
    `${Math.round(time / ours)}× ours; of ${gaps.length} likelihoods, ${higher} of ours are higher and none is lower`,
  );
}
