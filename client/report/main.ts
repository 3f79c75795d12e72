import "./theme.css";
import "./report.css";
import "./print.css";
import type { Report } from "../../server/src/contract/protocol.js";
import type { FromPage, PageRequest, ToPage } from "./messages.js";
import { page } from "./page.js";
import { type Choices, View } from "./view.js";

/** VS Code keeps this while the panel is hidden and across reloads. The extension reads `uri` to restore the panel. */
interface Kept {
  uri: string;
  choices: Choices;
  scroll: number;
}

interface Editor {
  postMessage(message: FromPage): void;
  getState(): Kept | undefined;
  setState(state: Kept): void;
}

declare const acquireVsCodeApi: (() => Editor) | undefined;

function startInEditor(editor: Editor): void {
  let kept = editor.getState() ?? { uri: "", choices: {}, scroll: 0 };
  const keep = (change: Partial<Kept>) => editor.setState((kept = { ...kept, ...change }));
  const view = new View(page, {
    inEditor: true,
    request: (request) => editor.postMessage({ ...request, uri: kept.uri }),
    remember: (choices) => keep({ choices }),
  });

  window.addEventListener("message", ({ origin, data }: MessageEvent<ToPage | null>) => {
    if (origin !== window.origin) return;
    if (data?.type === "status" && data.uri === kept.uri) view.showStatus(data.status);
    if (data?.type !== "report") return;
    if (data.uri !== kept.uri) keep({ uri: data.uri, choices: {}, scroll: 0 });
    view.show(data, kept.choices);
    window.scrollTo(0, kept.scroll);
  });
  window.addEventListener("scroll", () => {
    // A page that waits for its results is short, and must not forget where the reader was.
    if (document.documentElement.scrollHeight > window.innerHeight) keep({ scroll: window.scrollY });
  });
  editor.postMessage({ type: "ready" });
}

function download(request: PageRequest): void {
  if (request.type !== "save") return;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([request.text]));
  link.download = `${request.name}.${request.format}`;
  link.click();
  URL.revokeObjectURL(link.href);
}

function startAlone(): void {
  const report: Report | null = JSON.parse(document.getElementById("report")?.textContent ?? "null");
  const dark = window.matchMedia("(prefers-color-scheme: dark)");
  const followTheme = () => document.body.classList.toggle("dark", dark.matches);
  dark.addEventListener("change", followTheme);
  followTheme();
  new View(page, { inEditor: false, request: download }).show({ report, status: null, trusted: true }, {});
}

if (typeof acquireVsCodeApi === "function") startInEditor(acquireVsCodeApi());
else startAlone();
