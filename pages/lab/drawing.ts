/** Shows the report's charts and tables. They are rebuilt from a list of what a chart needs, so nothing in them can run. */
import { defineComponent, h, type VNode } from "vue";

const TAGS = new Set(
  "circle div figcaption figure g h2 h3 line p path polygon polyline rect span svg table tbody td text th thead tr".split(
    " ",
  ),
);
const ATTRIBUTES =
  /^(aria-label|class|c?[xy][12]?|d|fill(-opacity)?|height|points|r|role|stroke(-[a-z]+)?|style|text-anchor|transform|viewBox|width)$/;

function rebuilt(node: Node): (VNode | string)[] {
  if (node.nodeType === Node.TEXT_NODE) return [node.textContent ?? ""];
  if (!(node instanceof Element) || !TAGS.has(node.localName)) return [];
  const kept = [...node.attributes].filter(({ name, value }) => ATTRIBUTES.test(name) && !/url\(|\\/i.test(value));
  const attributes = Object.fromEntries(kept.map(({ name, value }) => [name, value]));
  return [h(node.localName, attributes, [...node.childNodes].flatMap(rebuilt))];
}

export default defineComponent({
  props: { source: { type: String, required: true } },
  setup: (props) => () =>
    h("div", [...new DOMParser().parseFromString(props.source, "text/html").body.childNodes].flatMap(rebuilt)),
});
