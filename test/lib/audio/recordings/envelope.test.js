const assert = require("node:assert/strict");
const { envelopes } = require("../../../../dist/lib/audio/recordings/envelope");
const { STRETCH_FRAMES, RecordingReader } = require("../../../../dist/lib/audio/recordings/reader");
const { ENCODINGS, saved, times, uniform, wav } = require("../../../support/signals");

describe("envelopes", () => {
  const next = uniform(1);
  // Every encoding holds these exactly.
  const channels = times(2, () => times(STRETCH_FRAMES + 500, () => Math.floor(256 * next() - 128) / 128));

  for (const encoding of Object.keys(ENCODINGS)) {
    it(`hold each block's lowest and highest ${encoding} sample, across stretches and past the end`, () => {
      for (const [kind, frames] of [
        ["RIFF", 7],
        ["RIFF", 3],
        ["RIFX", 7],
      ]) {
        const blocks = { first: 5, frames, count: Math.ceil((channels[1].length - 5) / frames) };
        const [{ lows, highs }] = RecordingReader.play([saved(wav(channels, { encoding, kind }))], (reader) =>
          envelopes(reader, [1], blocks),
        );
        const each = (pick) =>
          times(blocks.count, (i) => pick(...channels[1].slice(5 + i * frames, 5 + (i + 1) * frames)));
        assert.deepEqual([[...lows], [...highs]], [each(Math.min), each(Math.max)]);
      }
    });
  }
});
