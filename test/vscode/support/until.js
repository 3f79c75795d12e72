import { setTimeout as pause } from "node:timers/promises";

/** Only a failing test waits this long, so it can be generous to a slow machine. */
export const PATIENCE = Number(process.env.TEST_PATIENCE_MS ?? 120_000);

/** Gives the first truthy value of `look`. A throw counts as "not yet", and the last one explains a failure. */
export async function until(what, look) {
  const deadline = Date.now() + PATIENCE;
  let cause;
  do {
    try {
      const seen = await look();
      if (seen) return seen;
    } catch (error) {
      cause = error;
    }
    await pause(100);
  } while (Date.now() < deadline);
  throw new Error(`Never happened: ${what}${cause ? `\n${cause.message}` : ""}`);
}
