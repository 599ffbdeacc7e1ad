/** Performances by the simulated instruments, with when each note really sounded. */
const { seededNormal } = require("../../dist/lib/base/random");
const { takeOf } = require("./room");
const { times } = require("./signals");

const SAMPLE_RATE = 22_050;
const KINDS = { 1: "pluck", 2: "bar", 10: "drum" };

/** Song times with uneven gaps. */
function uneven(count, gapMs = 260) {
  let atMs = 300;
  return times(count, (i) => (atMs += gapMs + ((i * i * 37 + i * 11) % 101)));
}

/** A note is `lateMs` late, give or take `scatterMs`. */
function part(channel, atsMs, pitches, { lateMs = 0, scatterMs = 0, seed = channel, ...rest } = {}) {
  const normal = seededNormal(seed);
  return atsMs.map((atMs, i) => ({
    channel,
    note: pitches[i % pitches.length],
    velocity: 100,
    atMs,
    lateMs: lateMs + scatterMs * normal(),
    ...rest,
  }));
}

/** `inputs` has the notes that each microphone is at. Each note gains `trueMs`, from the start of the take. */
function perform(inputs, { startMs = 700, ppm = 0, ...room } = {}) {
  const notes = inputs.flat();
  for (const note of notes) note.trueMs = startMs + (note.atMs + note.lateMs) * (1 + ppm / 1e6);
  const played = inputs.map((some) =>
    some
      .filter(({ isSilent, trueMs }) => !isSilent && trueMs > 0)
      .map(({ channel, note, sounds = note, kind = KINDS[channel], velocity, trueMs, moveMs }) => {
        return { kind, note: sounds, velocity, atMs: trueMs, endMs: trueMs + 150, moveMs };
      })
      .sort((a, b) => a.atMs - b.atMs),
  );
  const lengthMs = Math.max(...notes.map(({ trueMs }) => trueMs)) + 700;
  return takeOf(played, lengthMs, { sampleRate: SAMPLE_RATE, ...room });
}

const placed = (channel, input = 0) => ({ channel, input, isPitched: channel !== 10, name: `channel ${channel}` });

module.exports = { SAMPLE_RATE, uneven, part, perform, placed };
