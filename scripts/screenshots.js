// Makes docs/images from the packaged extension in real VS Code. Build first: npm run build
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageInto, ROOT } from "../test/vscode/support/package.js";
import { startSession } from "../test/vscode/support/session.js";
import { until } from "../test/vscode/support/until.js";
import { workbench } from "../test/vscode/support/workbench.js";

const IMAGES = join(ROOT, "docs/images");
const STRATEGY = "my.strategy.yaml";
const SETTINGS = {
  "workbench.colorTheme": "Default Light Modern",
  "workbench.activityBar.location": "hidden",
  "breadcrumbs.enabled": false,
  "editor.fontSize": 15,
  "editor.lineHeight": 34,
  "editor.glyphMargin": false,
  "editor.folding": false,
  "editor.lineNumbers": "off",
  "editor.lightbulb.enabled": "off",
  "editor.occurrencesHighlight": "off",
  "editor.renderLineHighlight": "none",
};

async function takePictures(page) {
  const user = workbench(page);
  await user.openFile(STRATEGY);
  await user.command("View: Close Primary Side Bar");
  await user.command("Frontier Lens: Optimize portfolio");
  await user.report.locator("#backtest").waitFor();
  await user.report.getByText("Up to date.").waitFor();
  await until("the hints have the backtest", async () => /realised/.test(await user.text()));
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(IMAGES, "editor.png") });

  await page.getByRole("tab", { name: /Report/ }).click();
  await user.command("View: Toggle Maximize Editor Group");
  await page.setViewportSize({ width: 960, height: 1060 });
  await until("the plots are drawn anew", () =>
    user.report
      .locator(".canvas")
      .evaluateAll(
        (all) => all.every((c) => c.firstChild.clientWidth === c.clientWidth) && all.at(-1).clientWidth > 850,
      ),
  );
  await user.report.locator("#to-backtest").click();
  await page.mouse.move(0, 0);
  await page.locator("iframe.webview.ready").screenshot({ path: join(IMAGES, "backtest.png") });
}

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "frontier-lens-")));
const folder = join(scratch, "samples");
cpSync(join(ROOT, "samples"), folder, { recursive: true });
const [, firstJob] = /```yaml\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/getting-started.md"), "utf8"));
writeFileSync(join(folder, STRATEGY), firstJob);
mkdirSync(IMAGES, { recursive: true });
const session = await startSession({
  profile: join(scratch, "profile"),
  vsix: packageInto(scratch),
  flags: ["--disable-workspace-trust"],
  settings: SETTINGS,
  viewport: { width: 1500, height: 960 },
});
try {
  await session.open({ folder });
  await takePictures(session.page);
} finally {
  await session.stop();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
