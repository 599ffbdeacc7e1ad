const assert = require("node:assert/strict");
const { dirname, join } = require("node:path");
const { openRecording } = require("../../../../dist/lib/audio/recordings/survey");
const { RecordingReader } = require("../../../../dist/lib/audio/recordings/reader");
const { UNSCALED } = require("../../../../dist/lib/audio/formats/samples");
const { AudioFile } = require("../../../../dist/lib/audio/file/audio-file");
const { assertTimes } = require("../../../support/detect");
const { ENCODINGS, saved, wav } = require("../../../support/signals");

/** Every encoding holds these exactly. */
const SAMPLES = [
  [0, 0.5, -1, 127 / 128, -0.25],
  [1 / 128, -1 / 128, 0, 0.75, -0.5],
  [0.125, 0, 0, 0, 0.375],
];

function read(bytes, first = 0, count = undefined) {
  const file = new AudioFile(saved(bytes));
  const channels = Array.from({ length: file.layout.channels }, (_, channel) => {
    const out = new Float32Array(count ?? file.layout.frames);
    file.read(channel, first, out, UNSCALED);
    return [...out];
  });
  file.close();
  return { ...file.layout, channels };
}

const open = (...files) => openRecording({ files: files.map((bytes) => saved(bytes)) }, () => {});

describe("reading WAV", () => {
  for (const encoding of Object.keys(ENCODINGS)) {
    it(`reads ${encoding} in every container`, () => {
      for (const kind of ["RIFF", "RIFX", "RF64", "BW64"]) {
        for (const extensible of [false, true]) {
          const after = [["LIST", "INFOISFT"]];
          const { channels, sampleRate } = read(wav(SAMPLES, { encoding, kind, extensible, after, rate: 96_000 }));
          assert.deepEqual([channels, sampleRate], [SAMPLES, 96_000], `${kind}, ${extensible}`);
        }
      }
    });
  }

  it("keeps the lowest bit of 24", () => {
    const fine = [[2 ** -23, -(2 ** -23), 1 - 2 ** -23]];
    for (const kind of ["RIFF", "RIFX"]) assert.deepEqual(read(wav(fine, { kind })).channels, fine);
  });

  it("skips chunks of odd size, padded or not", () => {
    const chunks = { before: [["bext", "odd"]], after: [["iXML", "<take>1</take>!"]] };
    for (const pads of [true, false]) assert.deepEqual(read(wav(SAMPLES, { ...chunks, pads })).channels, SAMPLES);
  });

  it("reads to the end of a file whose recorder never stated its length", () => {
    for (const dataSize of [0, 6, 0x7fff_f000, 0xffff_ffff]) {
      const { channels, cutShort } = read(wav(SAMPLES, { encoding: "i16", dataSize }));
      assert.deepEqual([channels, cutShort], [SAMPLES, false], String(dataSize));
    }
  });

  it("reads the whole frames of a file that is cut short, and knows that it is", () => {
    const { channels, cutShort } = read(wav(SAMPLES, { encoding: "i16" }).subarray(0, -8));
    assert.deepEqual([channels, cutShort], [SAMPLES.map((x) => x.slice(0, 3)), true]);
  });

  it("holds the nearest sample outside the file", () => {
    const around = (first, count) => read(wav([[0.5, 0, -0.5]]), first, count).channels[0];
    assert.deepEqual(around(-2, 7), [0.5, 0.5, 0.5, 0, -0.5, -0.5, -0.5]);
    assert.deepEqual([...around(-9, 2), ...around(9, 2)], [0.5, 0.5, -0.5, -0.5]);
  });

  it("reads what is not a number as silence, and keeps floats beyond full scale", () => {
    assertTimes(read(wav([[NaN, Infinity, 1.5]], { encoding: "f32" })).channels[0], [0, 0, 1.5], 0);
  });

  for (const [start, name] of [
    ["ID3\x04\0\0\0\0\0\0", "an MP3 file, but it is damaged or cut short"],
    ["\xff\xfb\x90\x64", "an MP3 file, but it is cut short"],
    ["fLaC\0\0\0\x22", "a FLAC file, but its header is damaged"],
    ["FORM\0\0\n\0AIFFCOMM", "an AIFF file, but its header is damaged"],
    ["caff\0\x01\0\0", "CAF. file, but its header is damaged"],
    ["RIFF\x24\0", "cut short"],
    ["MThd\0\0\0\x06", "MIDI"],
    ["time,latency\n", "text"],
    ["\xff\xfet\0i\0m\0e\0", "text"],
    ["<!DOCTYPE html>", "a web page"],
    ["\0\0\0\0\0\0\0\0", "blank"],
    ["\x07\x91\x02\x03\xfa", "no audio format that Tutti knows"],
    ["", "empty"],
  ]) {
    it(`says "${name}" of a file that begins ${JSON.stringify(start)}`, () => {
      assert.throws(
        () => read(Buffer.from(start, "latin1")),
        new RegExp(`^Error: Cannot read ".*take.wav": .*${name}`),
      );
    });
  }

  it("names what else is wrong", () => {
    assert.throws(() => read(wav(SAMPLES, { rate: 100 })), /sample rate is 100 Hz/);
    assert.throws(() => read(wav([[]])), /holds no samples/);
    const folder = dirname(saved(""));
    assert.throws(() => new AudioFile(folder), /a folder or a device/);
    assert.throws(() => new AudioFile(join(folder, "none.wav")), /no such file/);
  });

  it("knows that a file of several gigabytes is cut short, unless its size is a stand-in", () => {
    const rf64 = wav(SAMPLES, { kind: "RF64" });
    rf64.writeBigUInt64LE(5_000_000_000n, 28);
    const sized = (dataSize) => wav(SAMPLES, { dataSize });
    assert.deepEqual(
      [rf64, sized(3e9), sized(2 ** 31)].map((bytes) => read(bytes).cutShort),
      [true, true, false],
    );
  });

  it("reads 24 bits in four bytes, in the upper three as is right, or in the lower three as arecord has them", () => {
    const fine = [2 ** -23, -0.5, 1 - 2 ** -23, -(2 ** -23), 0.25];
    for (const place of [(n) => n << 8, (n) => n, (n) => n & 0xff_ffff]) {
      const bytes = wav([fine.map((x) => place(x * 2 ** 23) / 2 ** 31)], { encoding: "i32" });
      bytes.writeUInt16LE(24, 34);
      assert.deepEqual(read(bytes).channels, [fine]);
      const [{ low, high }] = open(bytes).levels;
      assert.deepEqual([low, high], [-0.5, 1 - 2 ** -23]);
    }
  });

  it("takes the smallest step from the valid bits, not from their container", () => {
    const stepWith = (validBits) => {
      const bytes = wav(SAMPLES, { encoding: "i32", extensible: true });
      bytes.writeUInt16LE(validBits, 38);
      return RecordingReader.play([saved(bytes)], (reader) => reader.stepOf(0));
    };
    assert.deepEqual([16, 20, 32, 0].map(stepWith), [2 ** -15, 2 ** -19, 2 ** -23, 2 ** -23]);
  });

  it("calls an extensible format with no subformat damaged, not compressed", () => {
    assert.throws(() => read(wav(SAMPLES, { tag: 0xfffe })), /format is incomplete/);
  });

  it("warns when Broadcast WAV tracks are stamped with different starts", () => {
    const stamped = (frames) => {
      const bext = Buffer.alloc(602);
      bext.writeBigUInt64LE(2n ** 32n + BigInt(frames), 338);
      return wav([SAMPLES[0]], { before: [["bext", bext]] });
    };
    assert.match(open(stamped(0), stamped(441)).warnings.join(), /time stamps differ by up to 10.000 ms/);
    assert.doesNotMatch(open(stamped(7), stamped(7), wav([SAMPLES[0]])).warnings.join(), /time stamps/);
  });
});
