import type { Span } from "../../strategy/syntax/tree.js";
import type { Block } from "../prose.js";

export interface Completion {
  label: string;
  kind: "key" | "word" | "series" | "group" | "column" | "file" | "folder" | "snippet";
  detail?: string;
  documentation?: Block[];
  /** On one line, and around the cursor. */
  span: Span;
  text: string;
  /** The same with tab stops, for a client that has snippets. */
  snippet?: string;
  /** What the text from the span's start to the cursor is matched against. Default: the label. */
  filter?: string;
  /** More can be completed right after it. */
  continues?: boolean;
}

/** Text that a snippet inserts as it is. */
export const literal = (text: string): string => text.replace(/[\\$}]/g, "\\$&");
