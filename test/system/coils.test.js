/** What a coil on a serial cable goes through when real Node-RED hangs or dies. */
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { end, serialCable, startTutti, until } = require("../support/processes");

const NOTE_ON = JSON.stringify({ type: "noteon", channel: 1, note: 84, velocity: 100 });

function flows(address) {
  const chain = (id, longestMs) => [
    { id, type: "inject", props: [{ p: "payload" }], payload: NOTE_ON, payloadType: "json", wires: [[`${id}-keys`]] },
    { id: `${id}-keys`, type: "key-dispatch", instrument: `${id}-coils`, wires: [["out"]] },
    { id: `${id}-coils`, type: "key-instrument", longestMs, dutyPercent: 100 },
  ];
  const nodes = [
    ...chain("short", 2000),
    ...chain("long", 600_000),
    { id: "out", type: "midi-out", port: "port", wires: [] },
  ];
  return [
    { id: "tab", type: "tab" },
    { id: "port", type: "midi-port", kind: "serial", address, baud: 115_200 },
    ...nodes.map((node) => (node.wires ? { ...node, z: "tab", x: 0, y: 0 } : node)),
  ];
}

describe("a coil whose note-off is lost", () => {
  it("goes off while Node-RED stands still, and when Node-RED is killed", async () => {
    const cable = await serialCable();
    const board = spawn("cat", [cable.far]);
    const tutti = await startTutti({ flows: flows(cable.near) });
    const statuses = [];
    board.stdout.on("data", (bytes) => statuses.push(...bytes.filter((byte) => byte >= 0x80)));
    const gets = (count) => until(() => statuses.length >= count, `message ${count}`);
    try {
      await tutti.click("short");
      await gets(1);
      tutti.child.kill("SIGSTOP");
      await gets(2);
      tutti.child.kill("SIGCONT");

      await tutti.click("long");
      await gets(3);
      await tutti.stop("SIGKILL");
      await gets(4);
      assert.deepEqual(statuses, [0x90, 0x80, 0x90, 0x80]);
    } finally {
      await Promise.all([tutti.stop("SIGKILL"), end(board), cable.pull()]);
    }
  });
});
