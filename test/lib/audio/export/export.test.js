const assert = require("node:assert/strict");
const { existsSync, readFileSync, truncateSync } = require("node:fs");
const { join } = require("node:path");
const { WaveFile } = require("wavefile");
const { saveAudacityLabels } = require("../../../../dist/lib/audio/export/audacity-labels");
const { saveCueWav } = require("../../../../dist/lib/audio/export/cue-wav");
const { openRecording } = require("../../../../dist/lib/audio/recordings/survey");
const { wavHeader } = require("../../../../dist/lib/audio/wav/writer");
const { samplesOf } = require("../../../support/samples");
const { scratchFolder } = require("../../../support/scratch");
const { saved, times, wav } = require("../../../support/signals");

const target = (name) => join(scratchFolder(), "new", name);
const ramp = times(801, (i) => i / 400 - 1);

describe("a WAV file with markers", () => {
  it("has every track's samples, and each marker on its nearest sample, in order", () => {
    const files = ["u8", "i16", "i24"].map((encoding) => saved(wav([ramp], { encoding, rate: 8000 })));
    const path = target("take.wav");
    saveCueWav(
      { files },
      [
        { ms: 900, label: "late" },
        { ms: 10.1, label: "odd" },
        { ms: -1, label: "" },
      ],
      path,
    );
    assert.deepEqual(samplesOf(path), samplesOf(...files));
    const bytes = readFileSync(path);
    assert.equal(bytes.readUInt32LE(4), bytes.length - 8);
    const cues = new WaveFile(bytes).listCuePoints().map(({ dwSampleOffset, label }) => [dwSampleOffset, label]);
    assert.deepEqual(cues, [
      [0, ""],
      [81, "odd"],
      [800, "late"],
    ]);
  });

  it("stays simulated", () => {
    const original = Buffer.concat([
      wavHeader({ sampleRate: 8000, channels: 1, simulated: true }, 10),
      Buffer.alloc(40),
    ]);
    const path = target("take.wav");
    saveCueWav({ files: [saved(original)] }, [], path);
    assert.equal(openRecording({ files: [path] }, () => {}).simulated, true);
  });

  it("is refused at once past its limits, and in place of the recording", () => {
    const [long, short, path] = [saved(wav([ramp], { dataSize: 0 })), saved(wav([ramp])), target("take.wav")];
    truncateSync(long, 2 ** 32 + 1000);
    assert.throws(() => saveCueWav({ files: [long] }, [], path), /no larger than 4 GB/);
    assert.throws(
      () => saveCueWav({ files: [short] }, Array(100_001).fill({ ms: 1, label: "" }), path),
      /limit is 100000/,
    );
    assert.throws(() => saveCueWav({ files: [short] }, [], short), /the recording itself/);
    assert.equal(existsSync(path), false);
  });
});

describe("Audacity labels", () => {
  it("are points in seconds, one on each line whatever the label holds", () => {
    const path = target("labels.txt");
    saveAudacityLabels(
      [
        { ms: 3_600_000.25, label: "Bäss\t1\r\n2" },
        { ms: 2.15, label: "first" },
      ],
      path,
    );
    assert.equal(readFileSync(path, "utf8"), "0.002150\t0.002150\tfirst\n3600.000250\t3600.000250\tBäss 1 2\n");
  });
});
