import { sentences } from "../../../server/src/contract/wording.js";
import type { Sentence } from "../../../server/src/present/cells.js";
import { plain, typeset } from "./text.js";

export type Child = Node | string | false | null | undefined | readonly Child[];

type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => void)>;

function nodesOf(child: Child): (Node | string)[] {
  if (!child) return [];
  if (typeof child === "string") return [plain(child)];
  return child instanceof Node ? [child] : child.flatMap(nodesOf);
}

export function fill(element: Element, content: Child): void {
  const fragment = document.createDocumentFragment();
  for (const node of nodesOf(content)) fragment.append(node);
  element.replaceChildren(fragment);
}

function build<E extends Element>(element: E, attributes: Attributes, children: Child): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, children);
  return element;
}

/** An element whose strings are always text. A function among the attributes listens to the event of that name. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return build(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(tag: Tag, attributes: Attributes, ...children: Child[]) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** The id lets a button keep the keyboard's focus when its part is redrawn. */
export const button = (id: string, label: string, click: () => void, more: Attributes = {}) =>
  h("button", { id, type: "button", click, ...more }, label);

export function menu(
  id: string,
  label: string,
  names: readonly string[],
  current: number,
  pick: (position: number) => void,
) {
  const options = names.map((name, position) => h("option", { selected: position === current }, name));
  const select = h("select", { id, change: () => pick(select.selectedIndex) }, options);
  return h("label", { class: "menu" }, h("span", {}, label), select);
}

export const checkbox = (id: string, label: string, checked: boolean, change: () => void) =>
  h("label", { class: "toggle" }, h("input", { id, type: "checkbox", checked, change }), ` ${label}`);

export const paragraph = (...all: Sentence[]) => all.some(Boolean) && h("p", {}, typeset(sentences(...all)));

/** Conclusions, of which the first stands out. Those on `another` subject have a paragraph of their own. */
export const verdict = ([lead, ...rest]: readonly string[], another: readonly string[] = []) =>
  lead &&
  h(
    "div",
    { class: "verdict" },
    h("p", {}, h("strong", {}, typeset(lead)), " ", typeset(rest.join(" "))),
    paragraph(...another),
  );

export const note = (...text: Child[]) => text.some(Boolean) && h("p", { class: "note" }, text);

/** Figures side by side where there is room. */
export const grid = (...figures: Child[]) => h("div", { class: "grid" }, figures);
