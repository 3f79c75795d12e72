/* global document, window */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const STATUS = { running: null, progress: null, stale: false, errors: 0, inputs: [], studies: ["optimize"] };
export const URI = "file:///test.strategy.yaml";
const PAGE = "http://127.0.0.1/report";

/** Runs the built command line on a strategy and its files. Gives the report of those studies, and `--html`. */
export function compute(strategy, files, studies = ["optimize"]) {
  const folder = mkdtempSync(join(tmpdir(), "report-"));
  const [path, html] = [join(folder, "test.strategy.yaml"), join(folder, "report.html")];
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    writeFileSync(path, strategy);
    const report = { title: "test.strategy.yaml", diagnostics: [] };
    for (const study of studies) {
      const words = ["dist/cli.cjs", study, path, "--json", "--html", html];
      const { status, stdout, stderr } = spawnSync(process.execPath, words, { encoding: "utf8", maxBuffer: 1 << 30 });
      if (status !== 0) throw new Error(stdout + stderr);
      report[study] = JSON.parse(stdout);
      report.diagnostics = report[study].diagnostics;
    }
    return { report, html: readFileSync(html, "utf8") };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The browser is handed the page, and any other request, script error or breach of policy goes into `faults`. */
export async function openHtml(browser, body, width = 1200) {
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const faults = [];
  page.setDefaultTimeout(100_000);
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  await page.route("**", (route) => {
    if (route.request().url() === PAGE) return route.fulfill({ body, contentType: "text/html" });
    faults.push(`request for ${route.request().url()}`);
    return route.abort();
  });
  await page.goto(PAGE);
  return { page, faults };
}

/** The page as in the editor, with the test in the extension's place. `sent()` is what the page has asked of it. */
export async function openPanel(browser, report, { width, status = STATUS } = {}) {
  const editor = `window.sent = [];
    window.acquireVsCodeApi = () => ({
      postMessage: (message) => sent.push(message),
      getState: () => JSON.parse(sessionStorage.state ?? "null"),
      setState: (state) => (sessionStorage.state = JSON.stringify(state)),
    });`;
  const [style, script] = ["css", "js"].map((type) => readFileSync(`dist/report.${type}`, "utf8"));
  const body = `<!doctype html><meta charset="utf-8"><style>${style}</style><body><script>${editor}${script}</script>`;
  const { page, faults } = await openHtml(browser, body, width);
  const tell = (message) =>
    page.evaluate(
      (json) =>
        new Promise((delivered) => {
          window.addEventListener("message", () => delivered(), { once: true });
          window.postMessage(JSON.parse(json), window.origin);
        }),
      JSON.stringify({ uri: URI, ...message }),
    );
  const show = (report) => tell({ type: "report", report, status, trusted: true });
  await show(report);
  return { page, faults, tell, show, sent: () => page.evaluate(() => window.sent) };
}

export async function openFolds(page) {
  await page.locator("details").evaluateAll((folds) => folds.forEach((fold) => (fold.open = true)));
  await page.waitForFunction(() => !document.querySelector("details > .part:empty"));
}

/** A figure's table as shown: a list of cells for each row, by the row's name. The parts of a wide table are joined. */
export async function rowsOf(page, id) {
  const parts = await page
    .locator(`#${id} table`)
    .evaluateAll((tables) =>
      tables.map(({ rows }) => [...rows].map(({ cells }) => [...cells].map((c) => c.textContent))),
    );
  return new Map(parts[0].map(([name], row) => [name, parts.flatMap((part) => part[row].slice(1))]));
}

export async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await file.path(), "utf8");
}

/** Whatever is wider than the window, leaves its plot, covers another label, or is not a number. */
export const layoutFaults = (page) =>
  page.evaluate(() => {
    const faults = [];
    const { scrollWidth, clientWidth } = document.documentElement;
    if (scrollWidth > clientWidth) faults.push("the page scrolls sideways");
    for (const rows of document.querySelectorAll(".rows")) {
      if (rows.scrollWidth > rows.clientWidth + 1) faults.push(`${rows.id} has columns out of sight`);
    }
    if (/\b(NaN|undefined|Infinity|null)\b/.test(document.body.innerText)) faults.push("a figure is not a number");
    const overlap = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    for (const canvas of document.querySelectorAll(".canvas")) {
      const [{ id }, room] = [canvas.closest("figure"), canvas.getBoundingClientRect()];
      const labels = [...canvas.querySelectorAll("text")].map((text) => [
        text.textContent,
        text.getBoundingClientRect(),
      ]);
      if (labels.length === 0) faults.push(`${id} is empty`);
      labels.forEach(([text, box], i) => {
        const out = Math.max(
          room.left - box.left,
          box.right - room.right,
          room.top - box.top,
          box.bottom - room.bottom,
        );
        if (text && out > 4) faults.push(`${id}: "${text}" leaves the plot`);
        const covered = labels.slice(0, i).find(([, other]) => overlap(box, other));
        if (covered) faults.push(`${id}: "${text}" covers "${covered[0]}"`);
      });
    }
    return faults;
  });
