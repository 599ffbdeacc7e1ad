/** Finds an experiment's "what to plug in where" comment, and turns its Markdown into plain text. */
import type { Config } from "../../measure/experiments/setup";
import type { WiringNote } from "./state";

const HEADING = /^what to plug in where\W*$/i;
const ITEM = /^\s*(?:[-*+]|\d+[.)])\s+/;

export const textOf = (value: unknown): string => (typeof value === "string" ? value : "");

export const unmarked = (markdown: string): string =>
  markdown
    .replace(/!?\[([^\][]*)\]\([^()]*\)/g, "$1")
    .replace(/\*\*|`|^#+ /g, "")
    .replace(/\s+/g, " ")
    .trim();

/** A tab may hold several experiments, so a comment in the sweep's own group comes first, and then the nearest. */
function commentFor(sweep: Config, configs: Config[]): Config | undefined {
  const distance = ({ x, y }: Config): number => Math.hypot(Number(x) - Number(sweep.x), Number(y) - Number(sweep.y));
  const comments = configs
    .filter(({ type, z, name }) => type === "comment" && z === sweep.z && /\bplug/i.test(textOf(name)))
    .sort((a, b) => distance(a) - distance(b));
  return comments.find(({ g }) => g !== undefined && g === sweep.g) ?? comments[0];
}

export function wiringNoteOf(sweep: Config, configs: Config[]): WiringNote {
  const comment = commentFor(sweep, configs);
  const name = textOf(comment?.name);
  const blocks = textOf(comment?.info)
    .split(/\n\s*\n|\n(?=\s*(?:[-*+]|\d+[.)])\s)/)
    .filter((block) => block.trim());
  const items = blocks.filter((block) => ITEM.test(block)).map((item) => unmarked(item.replace(ITEM, "")));
  const steps = [...(name && !HEADING.test(name) ? [name] : []), ...items];
  const remarks = blocks.filter((block) => !ITEM.test(block)).map(unmarked);
  return steps.length > 0 ? { steps, remarks } : { steps: remarks.slice(0, 1), remarks: remarks.slice(1) };
}
