// node mutate.cjs RUNS FILE...: loads seeded mutations of the files, and prints what came of them.
import { readFileSync } from "node:fs";
import { unzipSync, zipSync } from "fflate";
import { DataLoader } from "../../server/src/data/load.ts";

const [runs, ...paths] = process.argv.slice(2);
const samples = paths.map((path) => readFileSync(path));
let state = 1;
const below = (limit) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit);

/** Lengths and counts are what a decoder trusts, so some changes make them huge. */
const CHANGES = [
  (bytes, at) => bytes.fill(below(256), at, at + 1),
  (bytes, at) => bytes.fill(bytes[at] ^ (1 << below(8)), at, at + 1),
  (bytes, at) => bytes.fill(bytes[below(bytes.length)], at, at + 1),
  (bytes, at) => bytes.fill(below(2) ? 0xff : 0, at, Math.min(bytes.length, at + 4)),
  (bytes, at) => bytes.fill(Buffer.from([0xfe, 0xff, 0xff, 0xff, 0x07]), at, Math.min(bytes.length, at + 5)),
  (bytes, at) => Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + below(20))]),
  (bytes, at) => Buffer.concat([bytes.subarray(0, at), bytes.subarray(Math.max(0, at - below(20)))]),
];

function mutated(sample) {
  let bytes = Buffer.from(sample);
  for (let n = 1 + below(3); n > 0 && bytes.length > 0; n--) {
    // Headers lie at the start of a file.
    bytes = CHANGES[below(CHANGES.length)](bytes, below(below(3) ? bytes.length : Math.min(bytes.length, 400)));
  }
  return bytes;
}

/** A zip's checksums would stop every change before the XML, so half of the changes go inside it. */
function mutatedFile(sample) {
  if (sample.toString("latin1", 0, 2) !== "PK" || below(2)) return mutated(sample);
  const parts = unzipSync(sample);
  const name = Object.keys(parts)[below(Object.keys(parts).length)];
  return zipSync({ ...parts, [name]: mutated(parts[name]) });
}

const seen = { read: 0, refused: 0, slowest: 0, throws: [] };
for (let run = 0; run < Number(runs); run++) {
  const bytes = mutatedFile(samples[run % samples.length]);
  const files = { find: () => ["/x.xls"], open: () => ({ version: "", read: () => bytes }) };
  const start = performance.now();
  try {
    seen[new DataLoader().load({ prices: "x" }, files).history ? "read" : "refused"]++;
  } catch (error) {
    seen.throws.push(`run ${run}: ${error.stack.slice(0, 300)}`);
  }
  seen.slowest = Math.max(seen.slowest, performance.now() - start);
}
console.log(JSON.stringify({ ...seen, megabytes: process.resourceUsage().maxRSS / 1024 }));
