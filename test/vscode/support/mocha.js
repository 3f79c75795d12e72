import { PATIENCE } from "./until.js";

export const MOCHA_OPTIONS = {
  timeout: 4 * PATIENCE,
  slow: PATIENCE,
  grep: process.env.TEST_GREP,
  failZero: true,
  forbidPending: true,
  forbidOnly: true,
};

/** Rejects if a test fails or is skipped, or if there is none. */
export async function runMocha(mocha, defineTests) {
  mocha.suite.emit("pre-require", globalThis, "", mocha);
  await defineTests();
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} of the tests in VS Code failed.`);
}
