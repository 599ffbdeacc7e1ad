const assert = require("node:assert/strict");
const { roomSignals } = require("../../../../dist/lib/sim/audio/room");
const { DRY, TYPICAL, takeOf } = require("../../../support/room");
const { RATE } = require("../../../support/signals");

const part = (x, fromMs, toMs) => x.subarray(Math.round((fromMs * RATE) / 1000), Math.round((toMs * RATE) / 1000));
const peakOf = (x) => x.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
const energyOf = (x) => x.reduce((total, value) => total + value * value, 0);
const decibels = (energy, against) => 10 * Math.log10(energy / against);
const alone = (note, room, ms = 1000) => takeOf([[{ atMs: 300, ...note }]], ms, { ...DRY, ...room })[0];
const within = (value, wanted, by) => assert.ok(Math.abs(value - wanted) <= by, `${value} is not ${wanted} ± ${by}`);

function onsetMs(x, rate = RATE) {
  const tenth = peakOf(x) / 10;
  return (x.findIndex((value) => Math.abs(value) >= tenth) * 1000) / rate;
}

function sizeAt(x, hz) {
  const part = (wave) => x.reduce((total, value, i) => total + value * wave((2 * Math.PI * hz * i) / RATE), 0);
  return Math.hypot(part(Math.sin), part(Math.cos));
}

describe("the simulated instruments", () => {
  it("first reach a tenth of their peak at their time, at any rate and force", () => {
    const notes = { pluck: [28, 55], bar: [48, 96], drum: [36, 38, 42, 45, 49, 76] };
    for (const [kind, numbers] of Object.entries(notes))
      for (const note of numbers)
        for (const [sampleRate, velocity] of Object.entries({ 8000: 127, 44100: 20, 96000: 90 })) {
          const x = alone({ kind, note, velocity }, { sampleRate: Number(sampleRate), seed: note }, 500);
          within(onsetMs(x, sampleRate), 300, 1000 / sampleRate);
        }
  });

  it("have the pitch of their note", () => {
    for (const [kind, note, hz] of [
      ["pluck", 33, 55],
      ["pluck", 45, 110],
      ["bar", 69, 440],
    ]) {
      const x = part(alone({ kind, note }), 300, 1000);
      for (const semitone of [0.944, 1.059]) assert.ok(sizeAt(x, hz) > 3 * sizeAt(x, hz * semitone));
    }
  });

  it("ring, ever duller, until they are damped", () => {
    const [free, damped] = [alone({ note: 45 }), alone({ note: 45, endMs: 500 })];
    assert.ok(peakOf(part(free, 800, 900)) > 0.15 * peakOf(free));
    assert.deepEqual(part(damped, 300, 500), part(free, 300, 500));
    assert.ok(peakOf(part(damped, 600, 1000)) < 0.002 * peakOf(damped));
    const brightness = (x) => sizeAt(x, 440) / sizeAt(x, 110);
    assert.ok(brightness(part(free, 800, 1000)) < 0.7 * brightness(part(free, 300, 500)));
  });

  it("differ from strike to strike, and are softer at a low velocity", () => {
    const notes = [100, 100, 40].map((velocity, i) => ({
      note: 45,
      velocity,
      atMs: 100 + 400 * i,
      endMs: 200 + 400 * i,
    }));
    const [x] = takeOf([notes], 1200, DRY);
    const [first, second, soft] = notes.map(({ atMs }) => part(x, atMs, atMs + 100));
    assert.ok(energyOf(first.map((value, i) => value - second[i])) > 0.005 * energyOf(first));
    within(decibels(energyOf(soft), energyOf(first)), -12, 5);
  });

  it("give each drum its own register", () => {
    const crossings = [36, 45, 38, 42].map((note) =>
      part(alone({ kind: "drum", note }), 320, 380).reduce((count, value, i, x) => count + (value * x[i - 1] < 0), 0),
    );
    crossings.slice(1).forEach((count, i) => assert.ok(count > 1.3 * crossings[i], String(crossings)));
  });

  it("whine for as long as the carriage moves, even if the pluck is then missed", () => {
    const x = alone({ note: 45, moveMs: 200, isMissed: true }, { motorDb: -20 });
    within(peakOf(x), 0.03, 0.001);
    assert.ok(peakOf(part(x, 105, 125)) > 0.01 && peakOf(part(x, 275, 295)) > 0.01);
    assert.ok(peakOf(part(x, 0, 99)) + peakOf(part(x, 301, 1000)) < 1e-6);
  });
});

describe("the simulated room", () => {
  const hat = { kind: "drum", note: 42 };

  it("lets a microphone hear the other instrument, softer and later", () => {
    const [near, far] = takeOf([[{ ...hat, atMs: 100 }], []], 400, { ...DRY, bleedDb: -12, apartMetres: 3.43 });
    within(onsetMs(far) - onsetMs(near), 10, 0.03);
    within(decibels(energyOf(far), energyOf(near)), -12, 0.01);
  });

  it("reverberates as loudly and as long as it is set to", () => {
    const [dry, wet] = [alone(hat), alone(hat, { reverbDb: -10, reverbMs: 600 })];
    const echoes = wet.map((value, i) => value - dry[i]);
    within(decibels(energyOf(echoes), energyOf(dry)), -10, 2);
    within(decibels(energyOf(part(echoes, 800, 900)), energyOf(part(echoes, 500, 600))), -30, 4);
  });

  it("hums at the mains' frequency", () => {
    const [x] = takeOf([[]], 1000, { ...DRY, humDb: -20, mainsHz: 60 });
    within(peakOf(x), 0.03, 0.008);
    assert.ok(sizeAt(x, 60) > 100 * sizeAt(x, 50));
  });

  it("sounds the same however it is cut into stretches", () => {
    const notes = [100, 250].map((atMs) => ({ kind: "pluck", note: 40, velocity: 90, atMs, moveMs: 80 }));
    const [whole, cut] = [22_000, 500].map((stretch) => {
      const [x, signal] = [new Float32Array(22_000), roomSignals([notes, notes], TYPICAL)[1]];
      for (let first = 0; first < x.length; first += stretch) signal(first, x.subarray(first, first + stretch));
      return x;
    });
    assert.deepEqual(cut, whole);
  });
});
