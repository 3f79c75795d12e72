// chardet builds its tables when it is loaded, so the build puts that off until a text needs it: scripts/build.js.
export { rankCodePages } from "./code-pages.js";
