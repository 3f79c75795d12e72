import { inverse, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { fitGarch } from "../../server/src/estimators/garch.ts";
import { ljungBox } from "../../server/src/estimators/ljung-box.ts";
import { timeSeries } from "../../server/src/estimators/return-model.ts";
import { momentsOf as estimate, SAMPLE } from "../../server/src/estimators/moments.ts";
import { codesOf, engineForTests, simulated, tableOf } from "../support/engine.js";
import { randomFor, vector } from "../support/problems.js";
import { expectClose, grid, inner, mean, momentsOf, range, total } from "../support/reference.js";

const { optimize } = engineForTests();

function garchSeries(random, n, omega, alpha, beta) {
  let variance = omega / (1 - alpha - beta);
  return vector(n, () => {
    const shock = Math.sqrt(variance) * random.normal();
    variance = omega + alpha * shock ** 2 + beta * variance;
    return shock;
  });
}

function logLikelihood(residuals, { omega, alpha, beta }) {
  let variance = omega + (alpha + beta) * mean(residuals.map((value) => value ** 2));
  return total(
    residuals.map((value) => {
      const term = -(Math.log(2 * Math.PI * variance) + value ** 2 / variance) / 2;
      variance = omega + alpha * value ** 2 + beta * variance;
      return term;
    }),
  );
}

describe("GARCH", () => {
  test.each([
    [2e-5, 0.1, 0.85],
    [4e-4, 0.3, 0.4],
  ])("recovers ω %f, α %f and β %f", (omega, alpha, beta) => {
    const fit = fitGarch(garchSeries(randomFor(3), 40_000, omega, alpha, beta));
    expect(fit.status).toBe("interior");
    expectClose([fit.alpha, fit.beta], [alpha, beta], 0.03);
    expect(Math.abs(fit.omega / omega - 1)).toBeLessThan(0.2);
  });

  test("on short windows no point of a grid has a higher likelihood", () => {
    for (let seed = 0; seed < 40; seed++) {
      const residuals = garchSeries(randomFor(seed), 119, 2e-4, 0.1, seed % 2 ? 0.8 : 0.2);
      const level = mean(residuals.map((value) => value ** 2));
      const fit = fitGarch(residuals);
      const rivals = grid(16, (a, b) => ({ alpha: a / 16, beta: b / 16, omega: level * (1 - (a + b) / 16) })).flat();
      const best = Math.max(...rivals.filter(({ omega }) => omega > 0).map((rival) => logLikelihood(residuals, rival)));
      expect(fit.logLikelihood).toBeCloseTo(logLikelihood(residuals, fit), 8);
      expect(fit.logLikelihood).toBeGreaterThan(best - 1e-7);
    }
  });

  test("a fit on a boundary is reported", async () => {
    const calm = range(60).map((t) => [t % 2 ? 0.02 : -0.01, 0.01 + 0.03 * Math.sin(t)]);
    const outcome = await optimize({ model: { variance: "garch" }, bootstrap: { samples: 5 } }, tableOf(calm));
    expect(codesOf(outcome)).toContain("garch-fit");
  });
});

function modelOf(rows, models) {
  const returns = Float64Array.from(rows.flat());
  return timeSeries(
    returns,
    { assets: rows[0].map(String), returns, series: new Map(), riskless: [], benchmark: { kind: "rate", rate: 0 } },
    models,
  );
}

describe("regression", () => {
  const { rows, table } = simulated(4, 4, 80);

  test("an intercept alone gives the i.i.d. result", async () => {
    const compare = [{ name: "intercept", rule: "npeb", model: { lags: 0 } }];
    const { methods } = await optimize({ compare, bootstrap: { samples: 60 } }, table);
    expect(methods[1].points).toEqual(methods[0].points);
  });

  test("and so does the residual bootstrap itself", () => {
    const intercepts = range(4).map(() => ({ lags: 0, regressors: [], garch: false }));
    const model = modelOf(rows, intercepts);
    const draw = randomFor(1).rows(new Int32Array(80));
    const { mu, sigma } = momentsOf([...draw].map((t) => rows[t]));
    const { mean: ours, covariance } = estimate(model.resample(draw), SAMPLE, SAMPLE);
    expectClose([ours, covariance], [mu, sigma], 1e-15);
  });

  test("coefficients, errors and the forecast are those of least squares", async () => {
    const strategy = { model: { A000: { lags: 2, regressors: ["A003"] } }, bootstrap: { samples: 5 } };
    const { coefficients, standardErrors, forecast } = (await optimize(strategy, table)).methods[0].fits.A000;
    const design = (t) => [1, rows[t - 1][0], rows[t - 2][0], rows[t - 1][3]];
    const periods = range(80).slice(2);
    const X = new Matrix(periods.map(design));
    const beta = solve(X, Matrix.columnVector(periods.map((t) => rows[t][0]))).to1DArray();
    const squares = total(periods.map((t) => (rows[t][0] - inner(beta, design(t))) ** 2));
    expectClose(coefficients, beta);
    expectClose(
      standardErrors,
      inverse(X.transpose().mmul(X))
        .diag()
        .map((v) => Math.sqrt((v * squares) / (78 - 4))),
    );
    expectClose(forecast, [inner(beta, design(80)), Math.sqrt(squares / 78)]);
  });

  test("a resample refits y* = Xβ̂ + s·z*, with the GARCH parameters kept", () => {
    const models = range(4).map((i) => ({ lags: 1, regressors: [], garch: i % 2 === 0 }));
    const model = modelOf(rows, models);
    const draw = randomFor(2).rows(new Int32Array(79));
    const refits = model.fits().map(({ coefficients, garch }, i) => {
      const X = new Matrix(range(79).map((t) => [1, rows[t][i]]));
      const fitted = (beta, t) => beta[0] + beta[1] * rows[t][i];
      const s = (t) => garch?.deviations[t] ?? 1;
      const z = range(79).map((t) => (rows[t + 1][i] - fitted(coefficients, t)) / s(t));
      const y = range(79).map((t) => fitted(coefficients, t) + s(t) * (z[draw[t]] - mean(z)));
      const beta = solve(X, Matrix.columnVector(y)).to1DArray();
      return { next: fitted(beta, 79), scaled: y.map((value, t) => (s(79) * (value - fitted(beta, t))) / s(t)) };
    });
    const { mean: ours, covariance } = estimate(model.resample(draw), SAMPLE, SAMPLE);
    expectClose(
      ours,
      refits.map(({ next }) => next),
      1e-14,
    );
    expectClose(covariance, momentsOf(range(79).map((t) => refits.map(({ scaled }) => scaled[t]))).sigma, 1e-14);
  });
});

describe("Ljung–Box", () => {
  test("rejects about 5% of independent series", () => {
    const noise = (random) => vector(400, () => random.normal());
    const rejected = range(2000).filter((seed) => ljungBox(noise(randomFor(seed))) < 0.05);
    expect(rejected.length / 2000).toBeGreaterThan(0.035);
    expect(rejected.length / 2000).toBeLessThan(0.075);
  });

  test("returns that reverse, in a portfolio that holds them, get one diagnostic that names them", async () => {
    const { rows } = simulated(5, 4, 200);
    for (let t = 1; t < 200; t++) for (const i of [0, 1]) rows[t][i] -= 0.6 * rows[t - 1][i];
    const { diagnostics } = await optimize(
      { constraints: { linear: ["A000 + A001 >= 90%"] }, bootstrap: { samples: 5 } },
      tableOf(rows),
    );
    expect(diagnostics.filter(({ code }) => code === "serial-dependence").map(({ message }) => message)).toEqual([
      expect.stringContaining("the returns of A000 and A001"),
    ]);
  });
});
