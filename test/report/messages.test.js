import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseFromPage } from "../../client/report/messages.ts";

const uri = "file:///a.strategy.yaml";
const SAVE = { uri, type: "save", name: "weights", format: "csv", text: "a,b" };

describe("messages from the page", () => {
  it.each([
    { type: "ready" },
    { uri, type: "run", action: "backtest" },
    { uri, type: "writeChoice", method: 0, lambda: 0.125 },
    { uri, type: "writeChoice", method: 2, level: 0.1 },
    { uri, type: "writeChoice", method: 1, target: -0.01 },
    { uri, type: "writeChoice", method: 1 },
    { uri, type: "useMethod", method: 1 },
    { uri, type: "reveal", line: 3, column: 1 },
    SAVE,
  ])("pass with their known fields only: %j", (message) => {
    expect(parseFromPage({ ...message, extra: 1 })).toEqual(message);
  });

  it.each([
    { type: "run", action: "optimize" },
    { uri, type: "run", action: "restartServer" },
    { uri, type: "writeChoice", lambda: 2 },
    { uri, type: "writeChoice", method: 0, lambda: "2" },
    { uri, type: "writeChoice", method: 0, level: 0 },
    { uri, type: "writeChoice", method: 0, lambda: Infinity },
    { uri, type: "writeChoice", method: 0, lambda: 2, level: 0.1 },
    { uri, type: "useMethod", method: 0 },
    { uri, type: "useMethod", method: "1" },
    { uri, type: "reveal", line: 0, column: 1.5 },
    { ...SAVE, name: "../prices" },
    { ...SAVE, format: "yaml" },
    { ...SAVE, text: 1 },
  ])("are dropped when malformed: %j", (message) => {
    expect(parseFromPage(message)).toBeUndefined();
  });

  it("are dropped when they are anything else", () => {
    fc.assert(
      fc.property(fc.anything(), (message) => parseFromPage(message) === undefined),
      { seed: 1 },
    );
  });
});
