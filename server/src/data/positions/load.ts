import { attempt, type Finding } from "../../findings/finding.js";
import type { Strategy } from "../../generated/strategy.js";
import { unpack } from "../formats/containers.js";
import { checkLimit } from "../limits.js";
import { findingIn, refuseFile } from "../model.js";
import { newReading, readGrid } from "../read-file.js";
import type { Files } from "../types.js";
import type { Positions } from "./model.js";
import { readPositions } from "./read-positions.js";

const MOST_ROWS = 50_000;
const AT = ["holdings", "file"];

/** Reads holdings.file. Brokers put an account's number in a file's name, so messages do not use that. */
export function loadPositions(
  holdings: Strategy["holdings"],
  files: Files,
  findings: Finding[],
): Positions | undefined {
  const [pattern] = [holdings?.file ?? []].flat();
  if (pattern === undefined) return undefined;
  const found: Finding[] = [];
  const positions = attempt(found, () => {
    const [file, ...more] = files.find(pattern, ["holdings"]);
    const input = { file, label: "The positions file" };
    const reading = newReading({ role: "prices", at: AT, settings: { file: pattern } }, input);
    const [content, ...others] = unpack(input.label, files.open(file, AT).read(), reading);
    if (more.length + others.length > 0)
      refuseFile(reading, "bad-positions", "this names several files, which may be of different days. Name one.");
    const grid = readGrid(content, reading);
    checkLimit(grid.length, MOST_ROWS, AT, input.label, "rows");
    const read = readPositions(grid, reading);
    found.push(...reading.remarks.map((remark) => findingIn(input, AT, remark)));
    return read;
  });
  // The settings of a data source, which some fixes would write, do not exist here.
  const isAboutPath = ({ code }: Finding) => code === "file-not-found";
  findings.push(...found.map((one) => ({ ...one, at: { path: AT }, fixes: isAboutPath(one) ? one.fixes : undefined })));
  return positions;
}
