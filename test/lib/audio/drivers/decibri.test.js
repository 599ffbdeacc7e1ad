const assert = require("node:assert/strict");
const { EventEmitter } = require("node:events");
const { decibriSystem } = require("../../../../dist/lib/audio/drivers/decibri");
const { listDevices } = require("../../../../dist/lib/audio/live/listing");

const info = { id: "coreaudio:1", name: "Card", defaultSampleRate: 64_000, maxInputChannels: 4 };
const device = { address: info.id, name: info.name };

function library(stream, infos = [info]) {
  const opener = { devices: () => infos, open: async (options) => Object.assign(stream, { options }) };
  return decibriSystem({ Microphone: opener, Speaker: opener });
}

describe("decibri", () => {
  it("is asked for the device's own rate and channels, and its dropped buffers become ms", async () => {
    const [microphone, heard] = [new EventEmitter(), []];
    const input = await library(microphone).input(device, 2);
    assert.deepEqual([microphone.options.sampleRate, microphone.options.channels], [64_000, 4]);
    input.record({ samples: (block) => heard.push([...block]), gap: (ms) => heard.push(ms) });
    microphone.overrunCount = 2;
    microphone.emit("data", Buffer.from(Float32Array.of(1, 2, 3, 4).buffer));
    assert.deepEqual(heard, [64, [1, 2, 3, 4]]);
  });

  it("has underruns counted only inside the stimulus", async () => {
    const [counts, gaps] = [[900, 900, 900 + 4 * 640], []];
    const speaker = { writeAsync: async () => (speaker.underrunCount = counts.shift()), drainAsync: async () => {} };
    const output = await library(speaker).output(device);
    await new Promise((played, failed) =>
      output.play({ frames: 3 * 4096, fill() {} }, { gap: (ms) => gaps.push(ms), played, failed }),
    );
    assert.deepEqual(gaps, [10]);
  });

  it("lists a device that cannot be asked as such", async () => {
    const { inputs } = await listDevices(library({}, [info, { ...info, id: "coreaudio:2", maxInputChannels: 0 }]));
    assert.deepEqual(inputs, [
      { address: "coreaudio:1", label: "Card (4 channels, 64000 Hz)" },
      { address: "coreaudio:2", label: "Card (busy or unavailable)" },
    ]);
  });
});
