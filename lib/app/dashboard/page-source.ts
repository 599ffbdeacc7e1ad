/** Which of Tutti's pages a dashboard template holds, and what the browser should be given for it. */
import { createHash } from "node:crypto";
import RELEASED from "./released-pages.json";

export const PAGE_NAMES = ["show", "lab"] as const;
export type PageName = (typeof PAGE_NAMES)[number];

/** All that a shipped flow holds of a page. */
const PLACEHOLDER = /<!--\s*tutti page: ([\w-]+)\s*-->/;
/** The first line of a page in full. */
const HEADING = /<!-- Built from pages\/([\w-]+)\./;

export interface PageSource {
  name: PageName;
  /** The user has changed its code, so it is theirs. */
  isEdited: boolean;
}

/** The editor may change the line ends of a template that was only opened and closed. */
const digestOf = (format: string): string =>
  createHash("sha256").update(format.replaceAll("\r\n", "\n").trim()).digest("hex").slice(0, 32);

const named = (pattern: RegExp, format: string): PageName | undefined =>
  PAGE_NAMES.find((name) => name === pattern.exec(format)?.[1]);

/** Flows up to release 0.1.0 held their pages in full. `released-pages.json` has the digest of each such build. */
export function pageSourceOf(format: string): PageSource | undefined {
  const copied = named(HEADING, format);
  if (copied) return { name: copied, isEdited: !RELEASED[copied].includes(digestOf(format)) };
  const name = named(PLACEHOLDER, format);
  return name && { name, isEdited: /<(template|script)\b/i.test(format) };
}

/** For a page that is not edited. Styles that stand beside the placeholder are kept. */
export function withInstalledPage(format: string, installed: string): string {
  return PLACEHOLDER.test(format) ? format.replace(PLACEHOLDER, () => installed) : installed;
}
