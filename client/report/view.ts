import type { Report, Status } from "../../server/src/contract/protocol.js";
import type { PageRequest } from "./messages.js";
import { type Child, fill, h } from "./parts/dom.js";

/** What the reader has picked or opened, by name. */
export type Choices = Record<string, string | number | boolean | undefined>;

interface Host {
  inEditor: boolean;
  request(request: PageRequest): void;
  remember?(choices: Choices): void;
}

interface Shown {
  report: Report | null;
  status: Status | null;
  trusted: boolean;
}

/** The key under which parts that show the status are redrawn. */
export const STATUS = "status";

/** A part that fails says so. It must not leave older figures on show, nor take the rest of the page with it. */
export function guarded(render: () => Child): Child {
  try {
    return render();
  } catch (error) {
    reportError(error);
    return h("p", { class: "fault", role: "alert" }, `This part could not be drawn (${error}).`);
  }
}

/** Holds what is on show, and redraws only the parts that depend on what changed. */
export class View {
  shown: Shown = { report: null, status: null, trusted: true };
  choices: Choices = {};
  /** Paper cannot be scrolled or unfolded, so the page is drawn anew for it. */
  isPrinting = false;
  private readonly root = document.body.appendChild(h("div"));
  private parts: { element: HTMLElement; keys: readonly string[]; render: () => Child }[] = [];
  private fitted: { element: HTMLElement; draw: (width: number) => void; drawnAt: number }[] = [];

  constructor(
    private readonly page: (view: View) => Child,
    readonly host: Host,
  ) {
    new ResizeObserver(() => requestAnimationFrame(() => this.draw())).observe(this.root);
    for (const event of ["beforeprint", "afterprint"]) {
      window.addEventListener(event, () => {
        this.isPrinting = document.body.classList.toggle("printing", event === "beforeprint");
        this.show(this.shown, this.choices);
      });
    }
  }

  show(shown: Shown, choices: Choices): void {
    this.shown = shown;
    this.choices = choices;
    this.update(() =>
      fill(
        this.root,
        guarded(() => this.page(this)),
      ),
    );
  }

  showStatus(status: Status | null): void {
    this.shown = { ...this.shown, status };
    this.redraw([STATUS]);
  }

  choose(change: Choices): void {
    this.choices = { ...this.choices, ...change };
    this.host.remember?.(this.choices);
    this.redraw(Object.keys(change));
  }

  /** A part that is rendered again whenever one of the choices `keys` is made. */
  following(keys: readonly string[], render: () => Child): HTMLElement {
    const element = h("div", { class: "part" });
    this.parts.push({ element, keys, render });
    fill(element, guarded(render));
    return element;
  }

  /** `draw` is called once the element's width is known, and whenever that changes. */
  fit(element: HTMLElement, draw: (width: number) => void): void {
    this.fitted.push({ element, draw, drawnAt: 0 });
  }

  /** Room for a plot. Its least height is kept free so that the page does not jump. */
  canvas(height: number, draw: (width: number) => Child): HTMLElement {
    const element = h("div", { class: "canvas" });
    element.style.setProperty("--height", `${height}px`);
    this.fit(element, (width) =>
      fill(
        element,
        guarded(() => draw(width)),
      ),
    );
    return element;
  }

  private redraw(keys: readonly string[]): void {
    const due = this.parts.filter((part) => part.keys.some((key) => keys.includes(key)));
    this.update(() => {
      for (const { element, render } of due) if (element.isConnected) fill(element, guarded(render));
    });
  }

  private update(change: () => void): void {
    const focused = document.hasFocus() ? document.activeElement?.id : undefined;
    change();
    this.parts = this.parts.filter(({ element }) => element.isConnected);
    this.fitted = this.fitted.filter(({ element }) => element.isConnected);
    this.draw();
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }

  private draw(): void {
    const widths = this.fitted.map(({ element }) => element.clientWidth);
    this.fitted.forEach((part, i) => {
      if (widths[i] === 0 || widths[i] === part.drawnAt) return;
      part.drawnAt = widths[i];
      part.draw(widths[i]);
    });
  }
}
