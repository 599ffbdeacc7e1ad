const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { readLayout } = require("../../../../dist/lib/audio/formats/wav");
const { wavHeader, WavWriter } = require("../../../../dist/lib/audio/wav/writer");
const { scratchFolder } = require("../../../support/scratch");
const { saved } = require("../../../support/signals");

const SHAPE = { sampleRate: 48_000, channels: 2, simulated: false };
const layoutOf = (bytes, length = bytes.length) => readLayout((at, count) => bytes.subarray(at, at + count), length);

describe("writing WAV", () => {
  it("leaves a whole file after every write", () => {
    const path = join(scratchFolder(), "new", "take.wav");
    const writer = new WavWriter(path, SHAPE);
    for (const frames of [1, 2]) {
      writer.write(Float32Array.of(9, 1, -0.5).subarray(1));
      const bytes = readFileSync(path);
      assert.equal(bytes.readUInt32LE(4), bytes.length - 8);
      assert.ok(bytes.includes("666d742012000000" + "0300020080bb000000dc0500080020000000", "hex"));
      const data = bytes.subarray(bytes.indexOf("data") + 4);
      assert.deepEqual([data.readUInt32LE(), data.toString("hex", 4)], [8 * frames, "0000803f000000bf".repeat(frames)]);
      assert.equal(writer.frames, frames);
    }
    writer.close();
  });

  it("states its frames in a fact chunk, and is extensible beyond two channels", () => {
    const header = wavHeader({ ...SHAPE, channels: 4 }, 7).toString("hex");
    const format = "feff040080bb000000b80b00100020001600200000000000" + "0300000000001000800000aa00389b71";
    assert.ok(header.includes(`666d742028000000${format}666163740400000007000000`));
  });

  it("never replaces a file", () => {
    const path = saved("a take");
    assert.throws(() => new WavWriter(path, SHAPE), /Cannot write/);
    assert.equal(readFileSync(path, "utf8"), "a take");
  });

  it("marks a simulated take in the file itself", () => {
    for (const simulated of [true, false])
      assert.equal(layoutOf(wavHeader({ ...SHAPE, simulated }, 1), 1000).simulated, simulated);
  });

  it("becomes RF64 past 4 GB, in a header of the same length", () => {
    const header = wavHeader(SHAPE, 2 ** 30);
    assert.deepEqual([header.toString("latin1", 0, 4), header.length], ["RF64", wavHeader(SHAPE, 0).length]);
    assert.equal(layoutOf(header, header.length + 2 ** 33 + 80).frames, 2 ** 30);
  });
});
