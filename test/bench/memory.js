import { existsSync, readFileSync } from "node:fs";

const STATUS = "/proc/self/status";

/** This process's largest resident size. On Linux, maxRSS would also count that of the process that started it. */
export function peakMegabytes() {
  const kilobytes = existsSync(STATUS)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))[1]
    : process.resourceUsage().maxRSS;
  return Math.round(kilobytes / 1024);
}
