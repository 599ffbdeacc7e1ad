const assert = require("node:assert/strict");
const { readFileSync, rmSync } = require("node:fs");
const { assertTimes, recordingOf } = require("../support/detect");
const { samplesOf } = require("../support/samples");
const { labRows } = require("../support/lab-rows");
const { noisy, pulses, scaled, silence } = require("../support/signals");

const line = (...onsets) =>
  scaled(
    pulses(
      onsets.map((on) => [on, on + 1]),
      400,
    ),
    0.5,
  );
const take = () => recordingOf([line(100, 200), line(103), noisy(silence(400), 0.01)]);

describe("onset-extract", () => {
  const row = labRows();
  const extract = (settings) => row({ type: "onset-extract", ...settings });

  it("gives each track's events as plain lists, and passes the rest of the message on", async () => {
    const [flow, recording] = [await extract(), take()];
    const msg = await flow.resultOf({ payload: recording, topic: "take 1" });
    assert.ok(Array.isArray(msg.payload.stimulus.onsets));
    assertTimes(msg.payload.stimulus.onsets, [100, 200], 0.008);
    assertTimes(msg.payload.response.offsets, [104], 0.008);
    assert.deepEqual([msg.topic, msg.recording, flow.statuses["onset-extract"]], ["take 1", recording, "2 + 1 events"]);
  });

  it("saves markers and labels if asked, never over others", async () => {
    const [flow, recording] = [await extract({ saveMarkers: true }), take()];
    const [first, second] = [await flow.resultOf({ payload: recording }), await flow.resultOf({ payload: recording })];
    assert.match(first.exported.markers, /exports.take with markers.wav$/);
    assert.match(second.exported.labels, /exports.take \(2\) labels.txt$/);
    assert.deepEqual(samplesOf(first.exported.markers), samplesOf(...recording.files));
    const lines = readFileSync(first.exported.labels, "utf8")
      .trim()
      .split("\n")
      .map((row) => row.split("\t"));
    assert.deepEqual(
      lines.map((cells) => cells[2]),
      ["stimulus 1", "response 1", "stimulus 2"],
    );
    assertTimes(
      lines.map(([start]) => 1000 * start),
      [100, 103, 200],
      0.01,
    );
  });

  it("takes tracks from the message, with numbers as text", async () => {
    const tracks = [{ name: "late", channel: "2", method: "trigger", threshold: "0.4" }];
    const { payload, detections } = await (await extract()).resultOf({ payload: take(), tracks });
    assert.deepEqual([Object.keys(payload), detections[0].threshold, detections[0].count], [["late"], 0.4, 1]);
  });

  it("gives a track of noise a reason, and warns of it", async () => {
    const flow = await extract({ tracks: [{ name: "mic", channel: 3, method: "audio" }] });
    const { mic } = (await flow.resultOf({ payload: take() })).payload;
    assert.match(mic.reason, /channel 3 holds only noise/);
    assert.deepEqual([mic.onsets, flow.warnings], [[], [mic.reason]]);
  });

  it("sends bad input to Catch nodes", async () => {
    const [flow, payload] = [await extract(), take()];
    const track = { name: "a", channel: 1, method: "edge" };
    await flow.assertRefuses({ payload: "take.wav" }, /Put an audio-capture node before/);
    await flow.assertRefuses({ payload, tracks: [{ ...track, channel: 4 }] }, /channel 4, but .* has 3 channels/);
    await flow.assertRefuses({ payload, tracks: [{ ...track, method: "guess" }] }, /method/);
    await flow.assertRefuses({ payload, tracks: [track, track] }, /Two tracks are called/);
    await flow.assertRefuses({ payload, tracks: [{ ...track, release: 0.5 }] }, /below its threshold/);
    rmSync(payload.files[0]);
    await flow.assertRefuses({ payload }, /no such file/);
  });

  it("can be cancelled", async () => (await extract()).assertCancels({ payload: take() }));
});
