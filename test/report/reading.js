// What a reader of the page sees.
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchBrowser } from "./browser.js";
import { openHtml, openPanel } from "./support.js";

export const percent = (value) => `${(100 * value).toFixed(1).replace("-", "−")}%`;
export const numberIn = (text) => parseFloat(text.replace("−", "-").replaceAll(",", ""));
export const chosenOf = ({ points, chosen }) => points[chosen];

/** The texts of one part of a plot, with the lines of each joined. */
export const plotTexts = (page, id, label) =>
  page
    .locator(`#${id} [aria-label="${label}"] text`)
    .evaluateAll((texts) => texts.map(({ childNodes }) => [...childNodes].map((line) => line.textContent).join(" ")));

export async function shownWeights(page) {
  const [names, figures] = [
    await plotTexts(page, "weights", "y-axis tick label"),
    await plotTexts(page, "weights", "text"),
  ];
  return new Map(names.map((name, i) => [name, numberIn(figures[i])]));
}

export async function expectWeights(page, { weights }) {
  const shown = await shownWeights(page);
  const held = Object.keys(weights).filter((asset) => Math.abs(weights[asset]) > 1e-6);
  expect([...shown.keys()].filter((asset) => shown.get(asset) !== 0 || held.includes(asset)).sort()).toEqual(
    held.sort(),
  );
  for (const [asset, weight] of shown) expect(Math.abs(weight - 100 * weights[asset])).toBeLessThan(0.1);
  expect([...shown.values()].reduce((sum, weight) => sum + weight)).toBeCloseTo(100, 9);
}

/** One browser for a file's tests, whose pages are closed after each. */
export function useBrowser() {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
  afterAll(() => browser?.close());
  return {
    panel: (report, options) => openPanel(browser, report, options),
    file: (html) => openHtml(browser, html),
  };
}
