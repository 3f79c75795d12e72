/** highs.wasm, as scripts/plugins.js embeds it. */
declare module "highs/runtime" {
  const gzippedBase64: string;
  export default gzippedBase64;
}
