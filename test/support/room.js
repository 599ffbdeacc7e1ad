/** Takes of the simulated instruments, in memory. */
const { roomSignals } = require("../../dist/lib/sim/audio/room");
const { noisy, RATE } = require("./signals");

const OFF = -200;
const PLAIN = { sampleRate: RATE, seed: 1, apartMetres: 1.5, reverbMs: 600, mainsHz: 50 };
const DRY = { ...PLAIN, motorDb: OFF, bleedDb: OFF, reverbDb: OFF, humDb: OFF, noiseDb: OFF };
const TYPICAL = { ...PLAIN, motorDb: -24, bleedDb: -15, reverbDb: -12, humDb: -40, noiseDb: -70 };

/** A channel for each list of notes. A note is a pluck at velocity 100 unless it says otherwise. */
function takeOf(instruments, ms, changes = {}) {
  const room = { ...TYPICAL, ...changes };
  const played = instruments.map((notes) => notes.map((note) => ({ kind: "pluck", velocity: 100, ...note })));
  return roomSignals(played, room).map((signal, channel) => {
    const x = new Float32Array(Math.round((ms * room.sampleRate) / 1000));
    signal(0, x);
    return noisy(x, 10 ** (room.noiseDb / 20), room.seed + channel);
  });
}

module.exports = { DRY, TYPICAL, takeOf };
