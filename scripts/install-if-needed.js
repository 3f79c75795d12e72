// Lets `npm start`, `npm test` and `npm run build` work in a fresh clone.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// Under `npm install --global`, the inner npm would inherit that flag and refuse to run.
const INSTALL = "npm ci --include=dev --ignore-scripts --global=false --location=project";

if (!existsSync("node_modules/esbuild")) execSync(INSTALL, { stdio: "inherit" });
