// ESLint holds the order of the folders. Within the engine's two largest, this holds that no file leads back to itself.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const importsOf = (file) =>
  [...readFileSync(file, "utf8").matchAll(/from "(\.[^"]*)\.js"/g)].map(([, path]) =>
    join(dirname(file), `${path}.ts`),
  );

function cyclesAmong(files, next) {
  const [cycles, done] = [[], new Set()];
  const visit = (file, trail) => {
    if (trail.includes(file)) return void cycles.push([...trail.slice(trail.indexOf(file)), file].join(" → "));
    if (done.has(file)) return;
    for (const other of next(file)) if (files.includes(other)) visit(other, [...trail, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  return cycles;
}

test("a cycle is found", () => {
  expect(cyclesAmong(["a", "b", "c"], (file) => ({ a: ["b"], b: ["c"], c: ["b"] })[file])).toEqual(["b → c → b"]);
});

test.each(["account", "rules", "studies"])("%s has no cycle of imports, not even of types", (layer) => {
  const folder = join("server/src", layer);
  const files = readdirSync(folder, { recursive: true }).flatMap((name) =>
    name.endsWith(".ts") ? join(folder, name) : [],
  );
  expect(cyclesAmong(files, importsOf)).toEqual([]);
});
