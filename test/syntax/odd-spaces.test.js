import { expect, test } from "vitest";
import { parseStrategy } from "../../server/src/strategy/syntax/document.ts";

test.each([
  "method:~equal-weight",
  "data:\n  prices:~a.csv\n  window:~60",
  "data: {~prices: a.csv,~window: 60 }",
  "compare:\n  -~plug-in",
  "lambda: 4~# bold",
  "method: ~npeb",
  "method~: npeb",
  "constraints:\n  assets:\n    AAPL:~{ max: 5% }",
])("a no-break space is named in %j, and its fix mends the file", (written) => {
  const text = written.replaceAll("~", "\u00a0");
  const { findings } = parseStrategy(text);
  expect(findings).toMatchObject([{ message: expect.stringContaining("no-break space") }]);
  const mended = findings[0].fixes[0].edits.reduceRight(
    (all, { span, text: plain }) => all.slice(0, span[0]) + plain + all.slice(span[1]),
    text,
  );
  expect(parseStrategy(mended).findings).toEqual([]);
});

test("one inside a name, a quote or a comment is left alone", () => {
  const text = 'name: "A:\u00a0B" # see:\u00a0here\nbenchmark: S&P\u00a0500\n';
  expect(parseStrategy(text).strategy).toEqual({ name: "A:\u00a0B", benchmark: "S&P\u00a0500" });
  expect(parseStrategy(`${text}lambda: x`).findings).toMatchObject([{ code: "invalid-value" }]);
});
