const assert = require("node:assert/strict");
const { setImmediate: settle } = require("node:timers/promises");
const { LiveRecorder } = require("../../../../dist/lib/audio/live/session");
const { readSignal } = require("../../../../dist/lib/audio/signals/stimulus");
const { VirtualClock } = require("../../../support/virtual-clock");

/** One second long, with its silence. */
const stimulus = readSignal({ signal: "impulses", count: 1, rateHz: 2 });

/** A take on a stand-in card of 1000 frames a second, so that a frame is a millisecond. */
async function take({ card, plan, input, output, devices = [{ address: "a", name: "Card" }] } = {}) {
  const rig = { clock: new VirtualClock(), reports: [], blocks: [], open: new Set() };
  const mode = { sampleRate: 1000, channels: 2, mayConvert: false, ...input };
  const stream = (way, events) => {
    rig[way] = events;
    rig.open.add(way);
    return () => rig.open.delete(way);
  };
  const system = {
    devices: async () => devices,
    input: async () => ({ ...mode, record: (events) => stream("input", events) }),
    output: async () => ({ ...mode, ...output, play: (_sound, events) => stream("output", events) }),
  };
  const openDisk = (_path, shape, events) => {
    Object.assign(rig, { shape, disk: events });
    const write = (block) => rig.blocks.push(block) === 1 && queueMicrotask(events.begun);
    return { write, close: () => queueMicrotask(events.closed) };
  };
  const parts = { system, clock: rig.clock, openDisk, report: (report) => rig.reports.push(report) };
  rig.session = new LiveRecorder({ input: "", output: "", ...card }, { path: "", until: Infinity, ...plan }, parts);
  rig.deliver = async (frames, sample = () => 0) => {
    rig.input.samples(new Float32Array(frames * mode.channels).map((_, i) => sample(i % mode.channels)));
    await settle();
  };
  rig.start = async () => {
    await rig.deliver(1);
    await rig.deliver(100);
    return rig;
  };
  rig.all = (type) => rig.reports.filter((report) => report.type === type);
  rig.frames = () => rig.blocks.reduce((sum, block) => sum + block.length, 0) / rig.shape.channels;
  rig.outcome = async () => {
    await settle();
    assert.deepEqual([rig.open.size, rig.clock.timers], [0, 0]);
    const { type, message } = rig.reports.at(-1);
    return `${type}: ${message ?? rig.all("warnings").at(-1)?.warnings.join(" ") ?? ""}`;
  };
  await settle();
  return rig;
}
const running = async (options) => (await take(options)).start();

describe("a live take", () => {
  it("ends after exactly its length, and lets go of the device", async () => {
    const rig = await running({ plan: { until: 250 } });
    await rig.deliver(149);
    assert.ok(rig.open.has("input"));
    await rig.deliver(100);
    await rig.deliver(100);
    assert.deepEqual([await rig.outcome(), rig.frames(), rig.all("started").length], ["finished: ", 250, 1]);
  });

  it("keeps the first channels, and at most 8", async () => {
    const rig = await running({ card: { channels: 3 }, input: { channels: 18 } });
    await rig.deliver(2, (channel) => channel);
    assert.deepEqual([...rig.blocks.at(-1)], [0, 1, 2, 0, 1, 2]);
    assert.equal((await running({ input: { channels: 18 } })).shape.channels, 8);
  });

  it("gives each channel's peak five times a second", async () => {
    const rig = await running();
    for (const level of [-0.5, 0.25, 0.125]) await rig.deliver(100, (channel) => level * channel);
    assert.deepEqual(rig.all("levels"), [
      { type: "levels", peaks: [0, 0.5], elapsedMs: 200 },
      { type: "levels", peaks: [0, 0.25], elapsedMs: 400 },
    ]);
  });

  it("plays only once it is recording, and ends half a second after the stimulus", async () => {
    const rig = await take({ plan: { until: "stimulus", stimulus } });
    await rig.deliver(1);
    assert.equal(rig.output, undefined);
    await rig.deliver(100);
    await rig.deliver(1100);
    rig.output.played();
    await rig.deliver(1000);
    assert.deepEqual([await rig.outcome(), rig.frames()], ["finished: ", 1700]);
  });

  it("silences the stimulus at a stop, and keeps what was still on its way", async () => {
    const rig = await running({ plan: { stimulus } });
    rig.session.stop();
    assert.equal(rig.open.has("output"), false);
    await rig.deliver(1000);
    assert.deepEqual([await rig.outcome(), rig.frames()], ["finished: ", 200]);
  });

  it("plays nothing if it was stopped before it started", async () => {
    const rig = await take({ plan: { stimulus } });
    rig.session.stop();
    await rig.start();
    assert.deepEqual([await rig.outcome(), rig.frames(), rig.output], ["finished: ", 100, undefined]);
  });

  it("never goes beyond four hours", async () => {
    const rig = await running({ input: { sampleRate: 1 } });
    await rig.deliver(20_000);
    assert.match(await rig.outcome(), /^finished: .*4 hours/);
    assert.equal(rig.frames(), 14_400);
  });

  it("warns of gaps, converters and unequal rates", async () => {
    const rig = await running({ plan: { until: 2000, stimulus }, output: { sampleRate: 2000, mayConvert: true } });
    rig.input.gap(20);
    await rig.deliver(1400);
    rig.input.gap(30);
    rig.output.gap(7);
    await rig.deliver(1000);
    const outcome = await rig.outcome();
    assert.match(outcome, /output "Card" .* may resample.* 1000 Hz and the output at 2000 Hz/);
    assert.match(outcome, /dropped buffers: about 50 ms in all, near 0.1 s, 1.5 s\..*ran out.*7 ms in all, near 1.5 s/);
  });

  it("says why the disk took no more", async () => {
    const rig = await running();
    const problem = { message: "The disk is full.", brief: "disk full" };
    rig.disk.closed(problem);
    assert.deepEqual(rig.reports.at(-1), { type: "finished", unsaved: problem });
  });

  for (const [what, happen, words] of [
    ["the input is lost", (rig) => rig.input.failed("gone"), /"Card" failed \(gone\)/],
    ["the input goes quiet", (rig) => rig.clock.advance(5000), /stopped delivering/],
    ["the disk fills", (rig) => rig.disk.closed({ message: "The disk is full." }), /disk is full/],
  ]) {
    it(`keeps what it has when ${what}`, async () => {
      const rig = await running({ plan: { stimulus } });
      rig.clock.advance(4999);
      assert.ok(rig.open.has("input"));
      happen(rig);
      assert.match(await rig.outcome(), /^finished: The recording ended early, near 0.1 s/);
      assert.match(await rig.outcome(), words);
    });
  }

  for (const [what, happen] of [
    ["fails", (rig) => rig.output.failed("gone")],
    ["never finishes", (rig) => rig.deliver(11_000)],
  ]) {
    it(`still ends when the output ${what}`, async () => {
      const rig = await running({ plan: { until: "stimulus", stimulus } });
      await happen(rig);
      await rig.deliver(500);
      assert.match(await rig.outcome(), /^finished: The stimulus ended early/);
    });
  }

  for (const [options, words] of [
    [{ devices: [] }, /has no audio input/],
    [{ card: { input: "b" } }, /no audio input "b".*"Card" \(a\)/],
    [{ card: { output: "b" }, plan: { stimulus } }, /no audio output "b"/],
    [{ card: { channels: 4 } }, /has 2 input channels, but the take needs 4/],
    [{ plan: { until: "stimulus" } }, /it has none/],
  ]) {
    it(`fails with ${words}, and makes no file`, async () => {
      const rig = await take(options);
      if (rig.input) await rig.start();
      assert.match(await rig.outcome(), words);
      assert.deepEqual([rig.all("failed").length, rig.disk], [1, undefined]);
    });
  }

  it("fails if the device delivers nothing", async () => {
    const rig = await take();
    rig.clock.advance(5000);
    assert.match(await rig.outcome(), /^failed: "Card" delivers no samples/);
  });
});
