/* global after, afterEach, before, describe */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageInto } from "../support/package.js";
import { startSession } from "../support/session.js";
import { workbench } from "../support/workbench.js";
import { account } from "./account.js";
import { firstMinute } from "./first-minute.js";
import { packaged } from "./packaged.js";
import { tickers } from "./tickers.js";
import { untrusted } from "./untrusted.js";

export function define(scratch) {
  let vsix;
  before(() => void (vsix = packageInto(scratch)));

  /** Opens a window on a new folder of these files for the enclosing `describe`, whose tests are steps of one story. */
  function windowOn(name, files, flags) {
    const folder = join(scratch, name);
    const user = { folder };
    let session;
    before(async function () {
      this.test.parent.bail(true);
      mkdirSync(folder);
      for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
      session = await startSession({ profile: join(scratch, `${name}-profile`), vsix, flags });
      Object.assign(user, { page: session.page }, workbench(session.page));
      await session.open({ folder });
    });
    afterEach(async function () {
      if (this.currentTest.isFailed()) await session.page.screenshot({ path: join(scratch, `${name}.png`) });
    });
    after(() => session?.stop());
    return user;
  }

  describe("The package", () => packaged(() => vsix));
  describe("The first minute", () => firstMinute(windowOn));
  describe("From tickers", () => tickers(windowOn));
  describe("An account", () => account(windowOn));
  describe("A workspace that is not trusted", () => untrusted(windowOn));
}
