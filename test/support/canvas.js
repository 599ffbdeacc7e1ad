/* global RED, document -- the editor's, inside page.evaluate */

/** The boxes on the open tab, as the editor has drawn them, in the canvas's own pixels. */
function drawnBoxes() {
  const canvas = document.querySelector(".red-ui-workspace-chart-background").getBoundingClientRect();
  const around = (elements) => {
    const boxes = [...elements].map((element) => element.getBoundingClientRect());
    const edge = (pick, side, from) => (pick(...boxes.map((box) => box[side])) - from) / RED.view.scale();
    return {
      left: edge(Math.min, "left", canvas.left),
      right: edge(Math.max, "right", canvas.left),
      top: edge(Math.min, "top", canvas.top),
      bottom: edge(Math.max, "bottom", canvas.top),
    };
  };
  const z = RED.workspaces.active();
  const parts = (id, selector) => document.getElementById(id).querySelectorAll(selector);
  const inside = (one) => (one.g ? [one.g, ...inside(RED.nodes.group(one.g))] : []);
  return [
    ...RED.nodes.filterNodes({ z }).map((node) => ({
      id: node.id,
      name: node.name || node.type,
      inside: inside(node),
      ...around(parts(node.id, ".red-ui-flow-node, .red-ui-flow-node-button-background, .red-ui-flow-port")),
    })),
    ...RED.nodes.groups(z).map((group) => ({
      id: group.id,
      name: `the group ${group.name}`,
      inside: inside(group),
      ...around(parts(group.id, ".red-ui-flow-group-body, .red-ui-flow-group-label")),
    })),
  ];
}

/** What overlaps or touches on the open tab, sticks out of its group, or lies off the canvas, where no scrolling reaches it. */
async function layoutFaults(page) {
  const boxes = await page.evaluate(drawnBoxes);
  const meet = (a, b) => a.left <= b.right && b.left <= a.right && a.top < b.bottom && b.top < a.bottom;
  const holds = (a, b) => a.left <= b.left && a.right >= b.right && a.top <= b.top && a.bottom >= b.bottom;
  return boxes.flatMap((one, index) => [
    ...(one.left >= 0 && one.top >= 0 && one.right > one.left ? [] : [`${one.name} is cut off`]),
    ...boxes.slice(index + 1).flatMap((other) => {
      const [outer, inner] = other.inside.includes(one.id) ? [one, other] : [other, one];
      if (inner.inside.includes(outer.id))
        return holds(outer, inner) ? [] : [`${inner.name} sticks out of ${outer.name}`];
      return meet(one, other) ? [`${one.name} overlaps ${other.name}`] : [];
    }),
  ]);
}

module.exports = { drawnBoxes, layoutFaults };
