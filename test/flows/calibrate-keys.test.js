/** The shipped calibration of keys, from notes through simulated sound to a profile in use, on the virtual clock. */
const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const { pendingWorkCount } = require("../../dist/lib/base/jobs/pending-work");
const { median } = require("../../dist/lib/base/numbers");
const { readKeyProfileFile } = require("../../dist/lib/profiles/profile-file");
const { virtualFlows } = require("../support/virtual-flow");

const SHIPPED = require("../../flows/calibrate-keys.json");
const ofType = (type, nodes = SHIPPED) => nodes.find((node) => node.type === type);
const DEAD = 60;
const TOTAL_MS = 1000;

/** With a dead key, and a dispatcher that plays the same piano. A low sample rate keeps the take small. */
function flow() {
  const nodes = structuredClone(SHIPPED);
  ofType("midi-port", nodes).deadKeys = String(DEAD);
  ofType("audio-device", nodes).parameters.sampleRate = 16_000;
  ofType("latency-report", nodes).wires = [["report"]];
  const added = [
    { id: "report", type: "helper", wires: [] },
    { id: "keys", type: "key-dispatch", profile: "piano", wires: [["wait"]] },
    { id: "wait", type: "delay-to-total", mode: "total", durationMs: TOTAL_MS, wires: [["out"]] },
    { id: "out", type: "midi-out", port: ofType("midi-port").id, wires: [] },
  ];
  return [...nodes, ...added.map((node) => ({ ...node, z: ofType("tab").id, x: 0, y: 0 }))];
}

/** How late the simulator says that each note sounded, at velocities that the calibration did not play. */
async function errorsMs(running) {
  const errors = [];
  for (let index = 0; index < 200; index++) {
    const [note, velocity, before] = [
      52 + ((7 * index) % 25),
      27 + ((37 * index) % 100),
      running.strikes("piano").length,
    ];
    const dueMs = running.clock.nowMs() + TOTAL_MS;
    await running.send("keys", { payload: [0x90, note, velocity, 0x80, note, 0] });
    await running.advance(TOTAL_MS + 200);
    errors.push((running.strikes("piano")[before]?.soundsAtMs ?? Infinity) - dueMs);
  }
  return errors;
}

const shareWithin = (errors, ms, aroundMs) =>
  errors.filter((one) => Math.abs(one - aroundMs) <= ms).length / errors.length;

describe("the flow that calibrates keys", function () {
  this.timeout(120_000);
  const load = virtualFlows();

  it("sends a piano's pulses to no port on which a dispatcher plays a glockenspiel", async () => {
    const nodes = flow();
    ofType("key-dispatch", nodes).profile = "glockenspiel";
    ofType("catch", nodes).wires = [["report"]];
    const running = await load(nodes);
    await running.send(ofType("test-keys").id, {});
    await running.advance(5000);
    assert.match(running.received("report")[0].error.message, /test "Player piano".*plays "Glockenspiel"/);
    assert.deepEqual(running.bytes("piano"), []);
  });

  it("puts a simulated piano's notes within ±3 ms of each other in under five minutes, and can be undone", async () => {
    const running = await load(flow());
    await running.send(ofType("experiment-sweep").id, { payload: "start" });
    const isPlaying = () => Object.values(running.statuses).some((text) => text?.startsWith("playing"));
    while (running.received("report").length === 0) {
      assert.deepEqual(running.errors, []);
      assert.ok(running.clock.nowMs() - running.startMs < 300_000);
      await running.advance(1000);
      // Playing is pending work too, but it waits for the virtual clock.
      while (pendingWorkCount() > 0 && !isPlaying()) await sleep(2).then(() => running.settle());
    }
    const { verdict, report } = running.received("report")[0].payload;
    assert.match(verdict.text, /^Simulated\. .*1 of 25 keys is dead.*It is saved, and changes nothing/);
    assert.match(readFileSync(report, "utf8"), /One figure was not measured.*C4 \(60\).{1,30}dead/s);

    const apply = ofType("calibration-apply").id;
    await running.send(apply, { payload: "apply" });
    const [{ id }] = running.received(ofType("debug").id)[0].payload;
    const profile = readKeyProfileFile(`${running.folder}/calibrations/${id}.json`);
    const slowestMs = Math.max(...running.devices.piano.keys.slice(52, 77).map(({ returnMs }) => returnMs));
    assert.ok(profile.gapMs >= slowestMs && profile.gapMs < 1.5 * slowestMs, `${profile.gapMs} for ${slowestMs}`);
    assert.equal(running.statuses.keys, "simulated profile");
    const after = await errorsMs(running);
    assert.ok(after.every(Number.isFinite), "the dead key's notes are played an octave away");
    assert.ok(shareWithin(after, 3, median(after)) >= 0.95);

    await running.send(apply, { payload: "undo" });
    const before = await errorsMs(running);
    assert.ok(shareWithin(before, 3, median(before)) < 0.5);
  });
});
