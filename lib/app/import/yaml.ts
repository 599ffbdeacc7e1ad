/** YAML as plain values that know their lines. An alias is followed when it is read, and is never expanded. */
import { type Alias, isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument, visit } from "yaml";
import type { ImportFindings } from "./findings";

export interface Value {
  line: number;
  /** A scalar as YAML reads it, or null for a blank. A collection gives an empty one of its kind. */
  plain: unknown;
  /** A scalar as it is written, so that a node called 007 keeps its name. */
  text?: string;
  items?: () => Value[];
  pairs?: () => [key: Value, value: Value][];
}

const TABS = "YAML does not allow a tab here. Indent with spaces.";
const BETTER_WORDS = new Map([
  ["MULTIPLE_DOCS", 'A configuration is one list. Remove this second "---".'],
  ["RESOURCE_EXHAUSTION", "This is nested too deeply to be a configuration."],
]);

export function readYaml(text: string, findings: ImportFindings): Value {
  const lineCounter = new LineCounter();
  // Text copied from a web page has no-break spaces.
  const lines = text.replaceAll("\u00a0", " ").split(/\r\n?|\n/);
  // An arm may list a drum twice.
  const document = parseDocument(lines.join("\n"), { lineCounter, uniqueKeys: false, prettyErrors: false });
  // One slip often gives many errors, and only the first names it.
  for (const { pos, code, message } of document.errors.slice(0, 1)) {
    const { line } = lineCounter.linePos(pos[0]);
    const words = /^ *\t/.test(lines[line - 1] ?? "") ? TABS : BETTER_WORDS.get(code);
    findings.problem(line, words ?? `This is not valid YAML. ${message}.`);
  }
  findings.stopIfAny();

  const lineOf = (node: Node | null): number | undefined =>
    node?.range ? lineCounter.linePos(node.range[0]).line : undefined;
  const anchors = new Map<string, Node>();
  const aliased = new Map<Alias, Node | undefined>();
  visit(document, {
    Node(_key, node) {
      if (!isAlias(node)) {
        if (node.anchor) anchors.set(node.anchor, node);
      } else if (anchors.has(node.source)) aliased.set(node, anchors.get(node.source));
      else findings.problem(lineOf(node) ?? 1, `There is no anchor "&${node.source}" before this alias.`);
    },
  });
  findings.stopIfAny();

  const valueOf = (written: unknown, nearLine: number): Value => {
    const line = lineOf(written as Node | null) ?? nearLine;
    const node = isAlias(written) ? aliased.get(written) : written;
    if (isSeq(node)) return { line, plain: [], items: () => node.items.map((item) => valueOf(item, line)) };
    if (isMap(node)) {
      const pairs = (): [Value, Value][] =>
        node.items.map((pair) => {
          const key = valueOf(pair.key, line);
          return [key, valueOf(pair.value, key.line)];
        });
      return { line, plain: {}, pairs };
    }
    if (!isScalar(node) || node.value === null) return { line, plain: null };
    return { line, plain: node.value, text: node.source };
  };
  return valueOf(document.contents, 1);
}
