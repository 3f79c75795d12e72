// HiGHS from within the bundle. It takes the place of highs-files.ts in the library for bundlers: scripts/build.js.
import loadHighs, { type Highs } from "highs";
import gzippedBase64 from "highs/runtime";
import { gunzipSync } from "node:zlib";

// Node's types leave WebAssembly to the DOM library, which the server must not see.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => object;
};

export const REMEDY = "It may have run out of memory. Free some, and run it again.";

export async function instantiate(): Promise<Highs> {
  const compiled = new WebAssembly.Module(gunzipSync(Buffer.from(gzippedBase64, "base64")));
  const instantiateWasm = (imports: object, receive: (instance: object) => void) =>
    receive(new WebAssembly.Instance(compiled, imports));
  return loadHighs({ instantiateWasm } as Parameters<typeof loadHighs>[0]);
}
