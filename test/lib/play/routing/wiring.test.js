const assert = require("node:assert/strict");
const { Wiring } = require("../../../../dist/lib/play/routing/wiring");

const node = (id, type, targets = [], more) => ({ id, type, z: "tab", wires: [targets], ...more });
const ENDS = [
  node("out", "midi-out"),
  node("delay", "delay-to-total"),
  node("debug", "debug"),
  node("function", "function"),
];

describe("the wiring", () => {
  const isEarly = (targets, ...others) =>
    new Wiring([node("a", "mechbass-dispatch", targets), ...ENDS, ...others]).leadsOnlyToTimekeepers("a");

  it("hands over early to timekeepers alone, with or without a debug node", () => {
    assert.equal(isEarly(["out", "delay", "debug"]), true);
    assert.equal(isEarly(["out", "function"]), false);
    assert.equal(isEarly(["debug"]), false);
  });

  it("sees through junctions and links, and past disabled nodes", () => {
    const via = (end) => [
      node("j", "junction", ["lo", "j"]),
      node("lo", "link out", [], { links: ["li"] }),
      node("li", "link in", [end]),
    ];
    assert.equal(isEarly(["j"], ...via("out")), true);
    assert.equal(isEarly(["j"], ...via("function")), false);
    assert.equal(isEarly(["out", "off"], node("off", "function", [], { d: true })), true);
    assert.equal(isEarly(["out", "back"], node("back", "link out", [], { mode: "return" })), false);
  });

  it("follows wires into and out of nested subflows", () => {
    const subflow = (id, inner) => ({
      id,
      type: "subflow",
      in: [{ wires: [{ id: inner }] }],
      out: [{ wires: [{ id: inner, port: 0 }] }],
    });
    const wiring = new Wiring([
      subflow("outer", "i"),
      node("i", "subflow:inner", [], { z: "outer" }),
      subflow("inner", "d"),
      node("d", "delay-to-total", [], { z: "inner" }),
      node("one", "subflow:outer", ["out"]),
      node("two", "subflow:outer", ["function"]),
      ...ENDS,
    ]);
    assert.deepEqual([...wiring.downstream("one")], ["one", "one-i", "one-i-d", "out"]);
    assert.deepEqual(
      ["one-i-d", "two-i-d"].map((id) => wiring.leadsOnlyToTimekeepers(id)),
      [true, false],
    );
  });

  it("follows a link call there and back, unless its callers would be mixed up", () => {
    const call = (id, target) => node(id, "link call", [target], { links: ["in"] });
    const called = [
      node("in", "link in", ["map"]),
      node("map", "drumbot-map", ["back"]),
      node("back", "link out", [], { mode: "return" }),
      ...ENDS,
    ];
    assert.ok(new Wiring([call("a", "out"), ...called]).upstream("out").has("map"));
    assert.ok(!new Wiring([call("a", "out"), call("b", "delay"), ...called]).downstream("a").has("delay"));
  });

  it("leads no path into a player, or out of its progress", () => {
    const wiring = new Wiring([
      node("a", "inject", ["p"]),
      { ...node("p", "midi-player"), wires: [["out"], ["delay"]] },
      ...ENDS,
    ]);
    assert.deepEqual([...wiring.downstream("p")], ["p", "out"]);
    assert.deepEqual([...wiring.upstream("p")], ["p"]);
  });
});
