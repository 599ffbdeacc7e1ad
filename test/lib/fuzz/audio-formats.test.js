const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { crcOf } = require("../../../dist/lib/audio/codecs/crc");
const { decodeFile } = require("../../../dist/lib/audio/codecs/decode-file");
const { identify } = require("../../../dist/lib/audio/formats/identify");
const { readerOf } = require("../../../dist/lib/audio/formats/layout");
const { budget, fuzz, resultOrRefusal } = require("../../support/fuzz");

const seedsOf = (...names) => names.map((name) => readFileSync(join(__dirname, "../../support/audio", name)));
const SENTENCE = /^its? .*\.$/;
const outcomes = ["read", "refused"];

function sourceOf(bytes) {
  const reads = budget(4 * bytes.length + 50, "reads");
  const readAt = (at, count) => {
    reads();
    assert.ok(Number.isInteger(at) && at >= 0 && count >= 0);
    return readerOf(bytes)(at, count);
  };
  return { readAt, fileBytes: bytes.length };
}

function assertShape({ frames, channels, sampleRate }) {
  assert.ok(Number.isInteger(frames) && frames > 0);
  assert.ok(channels >= 1 && channels <= 64 && sampleRate >= 4000 && sampleRate <= 768_000);
}

/** Gives nothing if the file is refused, or is not for `decoder`. */
async function decoded(bytes, decoder) {
  const source = sourceOf(bytes);
  const identified = resultOrRefusal(() => identify(source.readAt, bytes.length), SENTENCE);
  if (identified?.contents.decoder !== decoder) return undefined;
  const pieces = [];
  try {
    const layout = await decodeFile(source, identified, (piece) => pieces.push(piece));
    const samples = Buffer.concat(pieces);
    assertShape(layout);
    assert.equal(samples.length, layout.frames * layout.channels * layout.sampleBytes);
    return { ...layout, samples };
  } catch (error) {
    return resultOrRefusal(() => assert.fail(error), SENTENCE);
  }
}

/** Puts right each page's checksum, so that a change reaches the decoder. */
function resealed(bytes) {
  const [copy, crc] = [Buffer.from(bytes), crcOf(32, 0x04c11db7)];
  for (let at = 0, end; at + 27 <= copy.length; at = end) {
    end = copy.subarray(at + 27, at + 27 + copy[at + 26]).reduce((sum, n) => sum + n, at + 27 + copy[at + 26]);
    copy.writeUInt32LE(crc(copy.fill(0, at + 22, at + 26).subarray(at, end)), at + 22);
  }
  return copy;
}

describe("a mutated", () => {
  fuzz(
    "AIFF, CAF, Wave64 or A-law file has its samples inside it, or is refused",
    {
      seeds: seedsOf("plucks.aiff", "sowt.aiff", "plucks.caf", "plucks.w64", "alaw.wav"),
      words: [
        "COMM",
        "SSND",
        "AIFC",
        "fl64",
        "in24",
        "raw ",
        "ulaw",
        "desc",
        "data",
        "lpcm",
        "fmt ",
        "fact",
        "ID3\x04\0\0",
      ],
      runs: 8000,
      outcomes,
    },
    (bytes) => {
      const layout = resultOrRefusal(() => identify(sourceOf(bytes).readAt, bytes.length), SENTENCE)?.contents;
      if (!layout || layout.decoder) return "refused";
      assertShape(layout);
      assert.ok(layout.dataStart + layout.frames * layout.channels * layout.sampleBytes <= bytes.length);
      return "read";
    },
  );

  const flacs = seedsOf("lpc.flac", "fixed.flac");
  let originals;
  fuzz(
    "FLAC file gives true samples or none",
    { seeds: flacs, words: ["fLaC", "\xff\xf8", "\xff\xf9", "TAG"], runs: 1500, outcomes },
    async (bytes) => {
      originals ??= await Promise.all(flacs.map((seed) => decoded(seed, "flac")));
      const result = await decoded(bytes, "flac");
      if (!result) return "refused";
      assert.ok(originals.some(({ samples }) => samples.includes(result.samples)));
      assert.ok(
        result.frames === 800 || result.cutShort || !flacs.some((seed) => seed.includes(bytes.subarray(18, 26))),
      );
      return "read";
    },
  );

  for (const [name, decoder, words, runs, mend = (bytes) => bytes] of [
    ["ima.wav", "ima", ["fmt ", "fact", "data"], 400],
    ["plucks.mp3", "mp3", ["ID3", "Info", "TAG", "\xff\xe3", "\xff\xfb\x90"], 50],
    ["plucks.ogg", "vorbis", ["OggS", "vorbis", "BCV"], 50, resealed],
  ]) {
    fuzz(`${name} gives whole frames, or is refused`, { seeds: seedsOf(name), words, runs, outcomes }, async (bytes) =>
      (await decoded(mend(bytes), decoder)) ? "read" : "refused",
    );
  }
});
