import fc from "fast-check";
import { expect, test } from "vitest";
import { Refusal } from "../../server/src/findings/finding.ts";
import { parseComparisons } from "../../server/src/strategy/comparison.ts";
import { quoteName } from "../../server/src/strategy/expression.ts";

const NAMES = new Set(["A", "B", "tech", "Mkt-RF", "7203", "Long/Short Equity", "BRK.B", "^GSPC"]);
const parse = (text, isName = (name) => NAMES.has(name)) => parseComparisons(text, [], isName);

function normalForm({ terms, sense, constant }) {
  const coefficients = {};
  for (const { name, coefficient } of terms) coefficients[name] = (coefficients[name] ?? 0) + coefficient;
  return [coefficients, sense, constant + 0];
}

test.each([
  ["tech <= 40%", [{ tech: 1 }, "<=", 0.4]],
  ["A >= 0.5 * B", [{ A: 1, B: -0.5 }, ">=", 0]],
  ["25% ≥ (A + B) / 2", [{ A: 0.5, B: 0.5 }, "<=", 0.25]],
  ["A - (B - A) * 2 = 500bp", [{ A: 3, B: -2 }, "=", 0.05]],
  ['"Long/Short Equity" + BRK.B + ^GSPC <= 1', [{ "Long/Short Equity": 1, "BRK.B": 1, "^GSPC": 1 }, "<=", 1]],
  ["Mkt-RF + 7203 >= -1%", [{ "Mkt-RF": 1, 7203: 1 }, ">=", -0.01]],
  ["10% <= tech <= 40%", [{ tech: 1 }, ">=", 0.1], [{ tech: 1 }, "<=", 0.4]],
])("%s", (text, ...expected) => {
  expect(parse(text).map(normalForm)).toEqual(expected);
});

test.each([
  ["A < 5%", "  ^", "Write <="],
  ["A B <= 5%", "  ^", "Expected +, -, *"],
  ["A * B <= 5%", "  ^", "only be added"],
  ["A / 0 <= 5%", "  ^", "divides by zero"],
  ["(A + B <= 5%", "       ^^", "closing bracket"],
  ["A <= 0,5", "      ^", "decimals with a point"],
  ['"A <= 5%', "^^^^^^^^", "never closed"],
  ["A + B", "    ^", "ends too soon"],
])("%s is refused at its column", (text, marks, words) => {
  const span = [marks.indexOf("^"), marks.length];
  expect(() => parse(text)).toThrow(
    expect.objectContaining({
      findings: [expect.objectContaining({ at: { path: [], span }, message: expect.stringContaining(words) })],
    }),
  );
});

test("any name can be quoted", () => {
  const property = fc.property(fc.string({ minLength: 1, unit: "binary" }), (name) => {
    expect(parse(`${quoteName(name)} <= 5%`, (other) => other === name)[0].terms.map((term) => term.name)).toEqual([
      name,
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("any text gives finite terms, or a refusal inside it", () => {
  const pieces = fc.constantFrom(...NAMES, ..."+-*/()\"' ,%", "<=", ">=", "=", "0", "1e999", "0.5", "5%");
  const property = fc.property(fc.array(pieces, { maxLength: 9 }), (parts) => {
    const text = `${parts.join("")} <= 1`;
    let numbers;
    try {
      numbers = parse(text).flatMap(({ terms, constant }) => [constant, ...terms.map((term) => term.coefficient)]);
    } catch (error) {
      return error instanceof Refusal && error.findings[0].at.span[1] <= text.length;
    }
    return numbers.every(Number.isFinite);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
