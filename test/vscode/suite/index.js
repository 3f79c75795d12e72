import Mocha from "mocha";
import { MOCHA_OPTIONS, runMocha } from "../support/mocha.js";

export const run = () =>
  runMocha(new Mocha(MOCHA_OPTIONS), async () => {
    await import("./editing.js");
    await import("./commands.js");
    await import("./exports.js");
    await import("./downloads.js");
    await import("./workspaces.js");
  });
