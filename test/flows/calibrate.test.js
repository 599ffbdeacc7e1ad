/** The shipped calibration and straddle flows, from notes through audio to reports, on the virtual clock. */
const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const { pendingWorkCount } = require("../../dist/lib/base/jobs/pending-work");
const { curveMs, MECHBASS } = require("../../dist/lib/profiles/string-profile");
const { near } = require("../support/midi");
const { virtualFlows } = require("../support/virtual-flow");

const SHIPPED = [
  ...new Map(
    ["calibrate", "hayward-straddle"]
      .flatMap((name) => require(`../../flows/${name}.json`))
      .map((node) => [node.id, node]),
  ).values(),
];
const named = (name) => SHIPPED.find((node) => node.name === name && node.type !== "inject").id;

/** Both flows, with each report and the fit sent to a helper. Half the usual sample rate still holds a hi-hat. */
function flows(robot = {}, rig = {}) {
  // The test helper can load only one Catch node.
  const nodes = structuredClone(SHIPPED).filter(({ type }) => type !== "catch");
  for (const node of nodes) {
    if (node.address === "mechbass") Object.assign(node, robot);
    if (node.type === "audio-device") Object.assign(node.parameters, { sampleRate: 22_050, ...rig });
    if (node.type === "latency-report") node.wires = [[`report-${node.z}`]];
  }
  const tabs = nodes.filter(({ type }) => type === "tab");
  return [...nodes, ...tabs.map(({ id }) => ({ id: `report-${id}`, type: "helper", z: id, x: 0, y: 0, wires: [] }))];
}

async function playUntil(flow, isDone) {
  const isPlaying = () => Object.values(flow.statuses).some((text) => text?.startsWith("playing"));
  for (let seconds = 0; !isDone(); seconds++) {
    assert.ok(seconds < 1000 && flow.errors.length === 0, [...flow.errors, ...flow.warnings].join("\n"));
    await flow.advance(1000);
    // Playing is pending work too, but it waits for the virtual clock.
    while (pendingWorkCount() > 0 && !isPlaying()) await sleep(2).then(() => flow.settle());
  }
}

async function run(flow, title, payload = "start") {
  const reports = () => flow.received(`report-${flow.node(named(title)).z}`);
  const [before, startMs] = [reports().length, flow.clock.nowMs()];
  await flow.send(named(title), { payload });
  await playUntil(flow, () => reports().length > before);
  const msg = reports().at(-1);
  return {
    ...msg,
    ...msg.payload.verdict,
    page: readFileSync(msg.payload.report, "utf8"),
    tookMs: flow.clock.nowMs() - startMs,
  };
}

describe("the calibration and straddle flows", function () {
  this.timeout(90_000);
  const load = virtualFlows();

  it("a robot 15% slower than its profile fails the straddle, and passes once it is calibrated", async () => {
    const flow = await load(flows({ slowerPercent: 15 }));
    const before = await run(flow, "Straddle test");
    assert.match(before.text, /^Simulated\. Fail: with compensation, [1-3] of 27 notes.*ms late/);
    assert.match(
      before.page,
      /class="verdict fail".*Without compensation \(simulated\).*With compensation.*Each instrument/s,
    );

    const { calibration, page, tookMs } = await run(flow, "String moves");
    near(calibration.longestMs, 1.15 * 406.17, 5);
    assert.match(page, /The fit for MechBass.*Move times.*Held out, by the curve/s);
    assert.ok(Math.max(tookMs, before.tookMs) < 36_000);

    await flow.send(named("Calibrations"), { payload: "apply" });
    const after = await run(flow, "Straddle test", "full");
    assert.match(after.text, /^Simulated\. Pass: with compensation, 27 of 27 intervals/);
    assert.deepEqual([flow.errors, flow.warnings], [[], []]);
  });

  it("cancels a slow card with a bad clock, and is not spoilt by missed and doubled plucks", async () => {
    const flow = await load(
      flows({ scatterMs: 0, slowerPercent: -20 }, { cardMs: 180, clockPpm: -800, missPercent: 8, doublePercent: 15 }),
    );
    const { calibration, page } = await run(flow, "String moves");
    for (const fret of [1, 6, 13]) near(curveMs(calibration.pan, 0, fret), 0.8 * curveMs(MECHBASS.pan, 0, fret), 1);
    assert.match(page, /4 of 48 notes were not heard/);

    const device = await run(flow, "Device latency");
    // A pluck's first swing is about a tenth of its peak, so its onset by that definition moves by a few ms.
    near(device.deviceMs, 1970, 3);
    assert.match(device.text, /takes 19(70|69)(\.\d)? ms\. Its path already counts that, so change nothing/);
  });

  it("measures as well with the method peak, which flows saved earlier have", async () => {
    const nodes = flows({ slowerPercent: 15 });
    for (const track of nodes.flatMap(({ tracks = [] }) => tracks)) track.method = "peak";
    const { calibration } = await run(await load(nodes), "String moves");
    near(calibration.longestMs, 1.15 * 406.17, 5);
  });

  it("calibrates Azure Talos, which has no move time", async () => {
    const nodes = flows({ address: "talos-1" });
    nodes.find(({ name }) => name === "Play moves").profile = "talos";
    const { calibration, page } = await run(await load(nodes), "String moves");
    assert.equal(calibration.longestMs, 0);
    assert.match(page, /It plucks at once, whatever the move, and 100.0%/);
  });

  it("lets nothing be applied from a take that is too quiet to trust", async () => {
    const flow = await load(flows({}, { noiseDb: -24 }));
    const { text, pass } = await run(flow, "String moves");
    assert.match(text, /cannot be trusted, so this cannot be applied\. Too quiet: "string"/);
    assert.equal(pass, false);
    await flow.send(named("Calibrations"), { payload: "apply" });
    assert.match(flow.errors.join(), /cannot be applied, because its recording cannot be trusted\. Too quiet/);
  });

  it("stops the robot on a cancel, and carries on with the full set where it was", async () => {
    const flow = await load(flows());
    const sweep = named("String moves");
    await flow.send(sweep, { payload: "full" });
    await playUntil(flow, () => flow.statuses[sweep] === "simulated: 1/35");
    await flow.advance(3000);
    await flow.send(sweep, { payload: "cancel" });
    const played = flow.strikes("mechbass").length;
    await flow.advance(5000);
    assert.deepEqual([flow.strikes("mechbass").length, flow.devices.mechbass.ringing], [played, false]);

    await flow.send(sweep, { payload: "full" });
    assert.equal(flow.statuses[sweep], "simulated: 1/35");
    await playUntil(flow, () => flow.statuses[sweep] === "simulated: 2/35");
    assert.deepEqual(flow.errors, []);
  });
});
