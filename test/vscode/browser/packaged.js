/* global it */
import { unzipSync } from "fflate";
import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";

export function packaged(vsix) {
  // The solver of linear programs alone takes 1.2 MB.
  it("is under 3.5 MB", () => assert.ok(statSync(vsix()).size < 3_500_000));

  it("has every file that its manifest names, its licence and its notices, and no sources", () => {
    const files = unzipSync(readFileSync(vsix()));
    const names = Object.keys(files).map((name) => name.replace(/^extension\//, ""));
    const manifest = JSON.parse(Buffer.from(files["extension/package.json"]).toString());
    const { main, icon, contributes } = manifest;
    const named = JSON.stringify([main, icon, contributes]).match(/(client|dist|media)\/[\w/.-]+/g);
    const wanted = [...named, "LICENSE.txt", "dist/THIRD-PARTY-NOTICES.txt", "samples/first-portfolio.strategy.yaml"];
    assert.deepEqual(
      wanted.filter((name) => !names.includes(name)),
      [],
    );
    assert.deepEqual(
      names.filter((name) => /node_modules|\.ts$|\.map$|^test\//.test(name)),
      [],
    );
  });
}
