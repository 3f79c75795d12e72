import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Report } from "../contract/protocol.js";
import { withoutAccountNumbers } from "./provenance.js";

const bundled = (name: string): string => readFileSync(join(__dirname, name), "utf8").replaceAll("\r\n", "\n");
const allow = (source: string): string => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

const maskedJson = (report: Report): string =>
  JSON.stringify(report, (key, value) =>
    typeof value === "string" && key !== "sha256" ? withoutAccountNumbers(value, report.provenance) : value,
  );

/** The report as one file that needs no network. The page's script sets the title, so no user's text is markup. */
export function reportHtml(report: Report): string {
  const script = bundled("report.js");
  const style = bundled("report.css");
  const policy = `default-src 'none'; script-src ${allow(script)}; style-src ${allow(style)}; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Frontier Lens report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report draws itself with JavaScript. It uses no network.</noscript>
<script type="application/json" id="report">${maskedJson(report).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
