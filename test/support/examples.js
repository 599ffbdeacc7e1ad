const assert = require("node:assert/strict");

/** Clicks each button on the virtual clock. Every port and debug node must get something, with no error. */
async function assertExamplePlays(load, nodes) {
  const ofType = (type) => nodes.filter((node) => node.type === type);
  const flow = await load(nodes);
  for (const { id } of ofType("inject")) {
    await flow.send(id, {});
    await flow.advance(5000);
    while (Object.values(flow.statuses).some((text) => /^playing \d+%$/.test(text))) await flow.advance(1000);
    await flow.finishWork();
  }
  assert.deepEqual(flow.errors, []);
  for (const { address } of ofType("midi-port")) assert.ok(flow.bytes(address).length > 0, address);
  for (const { id, name } of ofType("debug")) assert.ok(flow.received(id).length > 0, name);
}

module.exports = { assertExamplePlays };
