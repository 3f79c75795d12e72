// What a user does and sees in the VS Code window.
import { until } from "./until.js";

/** The editor draws spaces as U+00A0. */
const spaced = (text) => text.replace(/\u00A0/g, " ").replace(/[\u200A\u200C]/g, "");

export function workbench(page) {
  const editor = page.locator(".editor-instance .monaco-editor[data-uri*='strategy.yaml']").first();
  const input = page.locator(".quick-input-widget input[type=text]");

  async function pick(label) {
    await page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click();
  }

  /** The list is filled as it opens, so an entry that an extension adds later needs another try. */
  async function choose(prefix, label) {
    await until(`"${label}" is offered`, async () => {
      await page.keyboard.press("Escape");
      await page.locator(".command-center-center").first().click();
      await input.fill(prefix + label, { timeout: 5000 });
      await page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().waitFor({ timeout: 5000 });
      return true;
    });
    await pick(label);
  }

  /** Each line in sight, with its hints, from the top down. */
  const lines = () =>
    editor
      .locator(".view-line")
      .evaluateAll((all) => all.sort((a, b) => a.offsetTop - b.offsetTop).map((line) => line.textContent));

  return {
    editor,
    pick,
    report: page.frameLocator("iframe.webview.ready[src*='frontier-lens']").frameLocator("#active-frame"),
    status: page.locator(".statusbar-item[id$='frontier-lens.status']"),
    command: (title) => choose(">", title),
    openFile: (name) => choose("", name),
    text: async () => spaced((await lines()).join("\n")),

    /** Types over the line that has this word, keeping its indentation. */
    async retype(word, text) {
      await editor
        .locator(".view-line", { hasText: word })
        .first()
        .click({ position: { x: 60, y: 8 } });
      for (const key of ["End", "Shift+Home"]) await page.keyboard.press(key);
      await page.keyboard.insertText(text);
    },

    save: () => page.keyboard.press("ControlOrMeta+s"),
  };
}
