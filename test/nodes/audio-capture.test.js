const assert = require("node:assert/strict");
const { mkdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { wavHeader } = require("../../dist/lib/audio/wav/writer");
const { inRow, rig, through, tracks } = require("../support/lab");
const { near } = require("../support/midi");
const { virtualFlows, caught } = require("../support/virtual-flow");

/** A tenth of a second at 8000 Hz. */
function wav(sample, { channels = 1, sampleRate = 8000, frames = 800 } = {}) {
  const samples = Float32Array.from({ length: frames * channels }, (_, i) =>
    sample(Math.floor(i / channels), i % channels),
  );
  return Buffer.concat([wavHeader({ sampleRate, channels, simulated: false }, frames), Buffer.from(samples.buffer)]);
}
const encoded = (name) => readFileSync(join(__dirname, "../support/audio", name));
const click = (frame) => (frame === 400 ? 0.5 : 0);
const capture = (settings = {}) => ({ id: "capture", type: "audio-capture", ...settings });
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describe("audio-capture", () => {
  const load = virtualFlows();

  async function withStore(files, settings) {
    const flow = await load(inRow(capture(settings)));
    mkdirSync(join(flow.folder, "recordings"));
    for (const [name, bytes] of Object.entries(files)) writeFileSync(join(flow.folder, "recordings", name), bytes);
    return flow;
  }

  it("gives a small handle for a file, and passes other properties on", async () => {
    const flow = await withStore({ "a.wav": wav(click, { channels: 2 }) });
    const { payload, topic } = await through(flow, "capture", { filename: "a.wav", topic: "mine" });
    const { channels, sampleRate, durationMs, simulated, warnings } = payload;
    assert.deepEqual([channels, sampleRate, durationMs, simulated, warnings, topic], [2, 8000, 100, false, [], "mine"]);
    assert.ok(JSON.stringify(payload).length < 1000);
  });

  it("takes mono tracks as channels, from the message or from its own setting", async () => {
    const files = { "1.wav": wav(click), "2.wav": wav((frame) => -click(frame)) };
    const flow = await withStore(files, { file: '"2.wav"\r\n1.wav' });
    const polarities = async (msg) =>
      (await through(flow, "capture", msg)).payload.levels.map((level) => level.polarity);
    assert.deepEqual(await polarities({ filename: ["1.wav", "2.wav"] }), [1, -1]);
    assert.deepEqual(await polarities({ payload: Date.now() }), [-1, 1]);
  });

  it("prefers a buffer to the file name that came with it", async () => {
    const flow = await withStore({});
    const { payload } = await through(flow, "capture", { payload: wav(click), filename: "elsewhere/take.wav" });
    assert.deepEqual([payload.name, payload.frames], ["take.wav", 800]);
  });

  it("opens other formats by their content, as files, tracks or buffers, and says which are lossy", async () => {
    const flow = await withStore({ "a.wav": encoded("lpc.flac"), b: encoded("plucks.ogg") });
    const opened = async (msg) => {
      const { source, lossy, channels } = (await through(flow, "capture", msg)).payload;
      return [source, lossy, channels];
    };
    assert.deepEqual(await opened({ filename: "a.wav" }), ["a FLAC file", undefined, 2]);
    assert.doesNotMatch(flow.warnings.join(), /lossy/);
    assert.deepEqual(await opened({ payload: encoded("plucks.mp3") }), ["an MP3 buffer (lossy)", "MP3", 2]);
    assert.match(flow.warnings.join(), /lossy \(MP3\)/);
    const tracks = ["a set of FLAC and Ogg Vorbis tracks (lossy)", "Vorbis", 3];
    assert.deepEqual(await opened({ filename: ["a.wav", "b"] }), tracks);
  });

  it("warns of clipping, silence and tracks of different lengths", async () => {
    const loud = wav((frame) => (frame > 400 && frame < 420 ? 1 : 0));
    const flow = await withStore({ "1.wav": loud, "2.wav": wav(() => 0, { frames: 700 }) });
    await through(flow, "capture", { filename: ["1.wav", "2.wav"] });
    assert.match(
      flow.warnings.join("\n"),
      /Channel 1 is clipped.*\nChannel 2 is silent.*\nThe tracks differ in length/,
    );
  });

  for (const [what, msg, expected] of [
    ["a missing file", { filename: "absent.wav" }, /absent.wav": there is no such file/],
    ["an MP3 buffer", { payload: Buffer.from("ID3\x04 and the rest of it") }, /"msg.payload": it is an MP3 file/],
    [
      "a damaged buffer",
      { payload: encoded("lpc.flac").fill(7, 1500, 1510) },
      /"msg.payload": it is a FLAC .* damaged/,
    ],
    ["tracks at two rates", { filename: ["a.wav", "fast.wav"] }, /8000 Hz.*16000 Hz/],
    ["a name that is no text", { filename: 7 }, /must be a path, or a list of paths/],
    ["nothing to open", {}, /nothing to open/],
    ["a start with no device", { payload: "start" }, /No audio device is chosen/],
  ]) {
    it(`tells Catch nodes of ${what}, and goes on working`, async () => {
      const flow = await withStore({ "a.wav": wav(click), "fast.wav": wav(click, { sampleRate: 16000 }) });
      assert.equal(await through(flow, "capture", msg), undefined);
      assert.match(caught(flow).join(), expected);
      assert.equal((await through(flow, "capture", { filename: "a.wav" })).payload.frames, 800);
    });
  }

  it("marks a simulated take in its file, so that it stays simulated when opened again", async () => {
    const flow = await load([...inRow(capture({ action: "record", device: "rig", durationMs: "500" })), rig("pad")]);
    const { payload } = await through(flow, "capture");
    assert.deepEqual([payload.durationMs, payload.channels, flow.statuses.capture], [500, 3, "simulated: 0.5 s"]);
    assert.equal((await through(flow, "capture", { payload: readFileSync(payload.files[0]) })).payload.simulated, true);
  });

  it("records from one node's start to another's stop", async () => {
    const starter = { id: "start", type: "audio-capture", action: "start", device: "rig", wires: [[], ["begun"]] };
    const flow = await load([
      starter,
      { id: "begun", type: "helper" },
      ...inRow(capture({ action: "stop", device: "rig" })),
      rig("keyboard"),
    ]);
    await flow.send("start", { first: 1 });
    assert.equal(flow.received("begun")[0].first, 1);
    await flow.send("start", {});
    assert.match(caught(flow).join(), /already recording/);
    await flow.advance(1500);
    const { payload, first, second } = await through(flow, "capture", { second: 2 });
    assert.deepEqual([payload.durationMs, first, second], [1500, 1, 2]);
    await through(flow, "capture");
    assert.match(flow.warnings.join(), /Nothing is being recorded/);
    await through(flow, "capture", { sweep: "a trial" });
    assert.match(caught(flow).at(-1), /ended before the trial did/);
  });

  it("gives nothing for a take that is cancelled, and frees the device", async () => {
    const flow = await load([...inRow(capture({ action: "record", device: "rig", durationMs: 600_000 })), rig("pad")]);
    await flow.send("capture", {});
    assert.equal(await through(flow, "capture", { payload: "cancel" }), undefined);
    assert.deepEqual([flow.statuses.capture, caught(flow)], ["cancelled", []]);
    assert.equal((await through(flow, "capture", { durationMs: 300 })).payload.durationMs, 300);
  });

  it("names a parameter of the rig that is out of range", async () => {
    const flow = await load([...inRow(capture({ action: "record", device: "rig" })), rig("pad", { audioMs: -1 })]);
    assert.match(caught(flow).join(), /audio device. To audio must be a number from 0/);
  });

  describe("on a simulated rig, gives back what the rig was given", () => {
    const measure = async (device, found, pairing, msg) => {
      const nodes = [
        capture({ action: "record", device: "rig" }),
        { id: "find", type: "onset-extract", tracks: found },
        { id: "pair", type: "onset-pair", ...pairing },
      ];
      return (await through(await load([...inRow(...nodes), device]), "capture", msg)).payload;
    };

    it("a pad", async () => {
      const device = rig("pad", { audioMs: 7.3, midiMs: 2.2, jitterMs: 0, missPercent: 10 });
      const { measures, counts } = await measure(device, tracks(["tap", "fsr"], ["audio", "audio"], ["MIDI", "edge"]), {
        preset: "pad",
      });
      near(mean(measures["sensor to audio"].filter(Boolean)), 7.3, 1 / 44.1);
      near(mean(measures["sensor to MIDI"].filter(Boolean)), 2.2, 1 / 44.1);
      assert.deepEqual(counts.audio, { paired: 17, missed: 2, doubled: 0, stray: 0 });
    });

    it("an audio path, with this take's own parameters", async () => {
      const msg = { stimulus: { signal: "blit", count: 3 }, simulate: { bufferSamples: 512 } };
      const device = rig("audio-path", { converterSamples: 41.7, highPassHz: 0 });
      const { measures } = await measure(
        device,
        tracks(["in", "impulse"], ["out", "impulse"]),
        { bufferSamples: 512 },
        msg,
      );
      for (const extra of measures["extra (samples)"]) near(extra, 41.7, 0.01);
    });
  });
});
