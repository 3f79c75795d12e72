// "Write to file": the file must come to say what the report shows.
import { describe, expect, test } from "vitest";
import { choiceChanges, lambdaChanges } from "../../server/src/editor/choice.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { analysisOf, changed } from "./fixture.js";

function written(text, choice, { points = 2, computedFrom = text } = {}) {
  const methods = Array.from({ length: 4 }, () => ({ rule: "npeb", points: Array(points) }));
  const changes = choiceChanges(analysisOf(text, { optimize: { methods } }, computedFrom), { method: 0, ...choice });
  return changes?.reason ?? changed(text, changes);
}

describe("the setting goes where the method takes it from", () => {
  test.each([
    ["name: x", { lambda: 0.015625 }, "name: x\nlambda: 0.015625"],
    ["lambda: best # why", { lambda: 5.341605794142953 }, "lambda: 5.342 # why"],
    ["lambda: # why\n  - 1\n  - 4\nname: x", { lambda: 4 }, "lambda: 4 # why\nname: x"],
    ["method: { lambda: [1, 2] }\nlambda: [3, 4]", { lambda: 2 }, "method: { lambda: 2 }\nlambda: [3, 4]"],
    ["method: { lambda: [1, 2] }\ntargetVolatility: 9%", { lambda: 2 }, "method: { lambda: 2 }\ntargetVolatility: 9%"],
    ["targetVolatility: [7%, 9%, 0.11] # why", { level: 0.11 }, "targetVolatility: [0.11, 9%, 7%] # why"],
    ["targetVolatility: [7%, 9%]", { level: 0.07, lambda: 3.3 }, "targetVolatility: [7%, 9%]"],
    [
      "method: { rule: hrp, lambda: 1 }\ntargetVolatility: [7%, 9%]",
      { level: 0.09 },
      "method: { rule: hrp, lambda: 1 }\ntargetVolatility: [9%, 7%]",
    ],
    ["targetVolatility: [7%, 9%]", { level: 0.0812345 }, "targetVolatility: 8.123%"],
    [
      "method:\n  targetTrackingError:\n    - 1% # low\n    - 300bp # high\nlambda: 1",
      { level: 0.03 },
      "method:\n  targetTrackingError:\n    - 300bp # high\n    - 1% # low\nlambda: 1",
    ],
    ["method: { target: [5%, 7%] }\nlambda: 1", { target: 0.07000000000000001 }, "method: { target: 7% }\nlambda: 1"],
  ])("%j, %j", (text, choice, expected) => expect(written(text, choice)).toBe(expected));
});

describe("the method that is shown becomes the main one, as it was written", () => {
  test.each([
    ["compare: [hrp, plug-in]", { method: 2, lambda: 2 }, "compare: [hrp, npeb]\nlambda: 2\nmethod: plug-in"],
    [
      "method: npeb # ours\ncompare:\n  - { rule: bayes, lambda: [1, 2] } # theirs\nlambda: [3, 4]",
      { method: 1, lambda: 2 },
      "method: { rule: bayes, lambda: 2 } # theirs\ncompare:\n  - npeb # ours\nlambda: [3, 4]",
    ],
    [
      "method: npeb\r\ncompare:\r\n- name: Policy # agreed\r\n  weights:\r\n    A: 60% # stocks\r\n- hrp\r\n",
      { method: 1 },
      "method:\r\n  name: Policy # agreed\r\n  weights:\r\n    A: 60% # stocks\r\ncompare:\r\n- npeb\r\n- hrp\r\n",
    ],
    [
      "method:\n    rule: npeb\n    # recent\n    window: 60\ncompare:\n    - hrp\n",
      { method: 1 },
      "method: hrp\ncompare:\n    - rule: npeb\n      # recent\n      window: 60\n",
    ],
    [
      "method:\n  rule: npeb\n  window: 60 # recent\ncompare: [hrp]",
      { method: 1 },
      "method: hrp\n  # recent\ncompare: [{ rule: npeb, window: 60 }]",
    ],
    [
      "method: &m { rule: npeb }\ncompare: [hrp, { <<: *m, window: 9 }]",
      { method: 1 },
      "method: &m hrp\ncompare: [{ rule: npeb }, { window: 9, rule: npeb }]",
    ],
  ])("%j, %j", (text, choice, expected) => expect(written(text, choice)).toBe(expected));
});

test("a method with one portfolio is moved, and given no setting", () => {
  const text = "method: npeb\ncompare: [max-sharpe]\ntargetVolatility: 9%";
  expect(written(text, { method: 1, lambda: 5.3416057 }, { points: 1 })).toBe(
    "method: max-sharpe\ncompare: [npeb]\ntargetVolatility: 9%",
  );
});

test("after an edit, the method is found by what it says, or nothing is written", () => {
  const computedFrom = "method: npeb\ncompare: [hrp, bayes]";
  const after = (text, choice) => written(text, choice, { computedFrom });
  expect(after("method: npeb\ncompare: [bayes, hrp]", { method: 1 })).toBe("method: hrp\ncompare: [bayes, npeb]");
  expect(after("method: npeb\ncompare: [bayes]", { method: 1 })).toMatch(/has changed/);
  expect(after(`${computedFrom}\ntargetVolatility: 9%`, { lambda: 2 })).toMatch(/has changed/);
  expect(after(computedFrom, { method: 3 })).toMatch(/has changed/);
  expect(after(computedFrom, { method: 9 })).toMatch(/has changed/);
});

test.each([
  ["method: { rule: npeb, lambda: best }\nlambda: 1", "method: { rule: npeb, lambda: 2 }\nlambda: 1"],
  ["targetVolatility: 9% # risk", "lambda: 2 # risk"],
  ["targetVolatility: 9%\nlambda: 1", "targetVolatility: 9%\nlambda: 2"],
  ["method: hrp\nlambda: 1\nlamda", undefined],
])("a bare λ is written for the main method of %j", (text, expected) => {
  expect(changed(text, lambdaChanges(parseStrategy(text), 2))).toBe(expected);
});
