// Settings that the schema allows but that cannot work. `^code` marks where each diagnostic must start.
import { expect, test } from "vitest";
import { engineForTests, simulated } from "../support/engine.js";

const { attempt } = engineForTests();
const { table } = simulated(1, 4, 30);

const ON_DATA = `
universe: { assets: [A000, A01, A002] }
                           ^unknown-name Did you mean

universe: { assets: [A000, A001, A000] }
                                 ^duplicate-name

universe: { groups: { A000: [A001] } }
                      ^duplicate-name

constraints: { max: 10 }
                    ^likely-percentage 10%

benchmark: 3%
           ^invalid-value { rate: 3% }

risk_aversion: 2
^unknown-key lambda

constraints:
  linear:
    A000 <= 4% A001 <= 5%
    ^invalid-value a dash and a space

constraints:
  linear:
    - A000 <= 4%
    -A001 <= 5%
    ^yaml-syntax A space must follow the dash

blackLitterman: { views: [A000 > A001] }
                               ^expression-syntax A view states

benchmark: { rate: 3 }
                   ^likely-percentage 3%

constraints: { linear: [A000 + tehc <= 40%] }
                               ^unknown-name

constraints: { assets: { B: { max: 5% } } }
                         ^unknown-name

data: { window: 31 }
                ^window-too-long 30

method: market-cap
        ^missing-setting marketCaps

method: black-litterman
        ^missing-setting blackLitterman.equilibrium

method: { rule: npeb, target: 5% }
                              ^incompatible-settings

method: { rule: plug-in, scoring: out-of-bag }
                                  ^incompatible-settings

method: { scoring: out-of-bag, model: ar }
                                      ^incompatible-settings

method: bayes
prior: { n0: 5 }
             ^out-of-range more than 5

method: bayes
prior: { n0: 9, psi: [[1, 0], [0, 1]] }
                ^wrong-size

model: { lags: 20 }
^too-few-periods

method: { covariance: { pca: 9 } }
                             ^out-of-range

holdings: { shares: { A000: 5 } }
                      ^no-price

lambda: { base: 1.01, from: -500, to: 500 }
^limit-exceeded 200

version: 2
         ^newer-version
`;

const WITHOUT_DATA = `
assumptions: { assets: [A, B], mean: [5%], covariance: [[0.04, 0], [0, 0.04]] }
                               ^wrong-size

assumptions: { assets: [A, B], mean: [5%, 6%], covariance: [[0.04, 0.01], [0.02, 0.04]] }
                                                                           ^invalid-matrix symmetric

assumptions: { assets: [A, B], mean: [5%, 6%], covariance: [[0.04, 0.05], [0.05, 0.04]] }
                                                                          ^invalid-matrix
`;

const cases = (text, data) =>
  text
    .trim()
    .split("\n\n")
    .map((entry) => {
      const lines = entry.split("\n");
      const [, indent, code, words] = /^( *)\^(\S+) ?(.*)$/.exec(lines.pop());
      return [
        lines.join("\n"),
        data,
        { code, line: lines.length, column: indent.length + 1, message: expect.stringContaining(words) },
      ];
    });

test.each([...cases(ON_DATA, table), ...cases(WITHOUT_DATA)])("%s", async (text, data, expected) => {
  const { diagnostics, methods } = await attempt("optimize", text, data);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toMatchObject([expected]);
  expect(methods).toBeUndefined();
});

test("a very short window gets a warning", async () => {
  const { diagnostics } = await attempt("optimize", { data: { window: 8 } }, table);
  expect(diagnostics.filter(({ code }) => code === "little-data")).toMatchObject([
    { code: "little-data", severity: "warning", line: 2 },
  ]);
});

test.each([
  ["assets", {}, 2001],
  ["resamples × assets", { bootstrap: { samples: 100_000 } }, 16],
])("past the limit on %s a run is refused", async (_, strategy, assets) => {
  const { diagnostics } = await attempt("optimize", strategy, simulated(1, assets, 12).table);
  expect(diagnostics.map(({ code }) => code)).toContain("limit-exceeded");
});
