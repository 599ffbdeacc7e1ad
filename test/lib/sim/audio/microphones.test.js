const assert = require("node:assert/strict");
const { microphones, playedNotes } = require("../../../../dist/lib/sim/audio/microphones");
const { readRig } = require("../../../../dist/lib/sim/audio/rigs");
const { near } = require("../../../support/midi");
const { RATE, times } = require("../../../support/signals");

const pluck = (atMs, string = 0) => ({ kind: "pluck", atMs, note: 45, velocity: 100, string, moveMs: 0 });
const damp = (atMs, string = 0) => ({ kind: "damp", atMs, string });
const played = (actions, faults) => playedNotes(actions, { missPercent: 0, doublePercent: 0, ...faults });
const spans = (notes) => notes.map(({ atMs, endMs }) => [atMs, endMs]);

describe("the simulated microphones", () => {
  it("hear a string until its own note-off or its next pluck, and a drum until it has died away", () => {
    const drum = { kind: "drum", atMs: 50, note: 38, velocity: 100 };
    const actions = [damp(0), pluck(10), drum, pluck(100, 1), pluck(300), damp(400), damp(450), pluck(600), damp(600)];
    assert.deepEqual(spans(played(actions)), [
      [10, 300],
      [50, undefined],
      [100, undefined],
      [300, 400],
      [600, 640],
    ]);
  });

  it("hear a note once, however many nodes tell of it", () => {
    assert.equal(played([pluck(10), pluck(10), pluck(10, 1), pluck(10, 1)]).length, 2);
  });

  it("miss and double their shares of the notes", () => {
    const actions = times(20, (i) => [pluck(500 * i), damp(500 * i + 200)]).flat();
    assert.equal(played(actions, { missPercent: 25 }).filter(({ isMissed }) => isMissed).length, 5);
    assert.equal(played(actions, { doublePercent: 10 }).length, 22);
    assert.deepEqual(spans(played(actions, { doublePercent: 100 }).slice(0, 2)), [
      [0, 70],
      [70, 200],
    ]);
  });

  it("are late by the card's latency and clock, with settings that were saved before there was a room", () => {
    const { parameters } = readRig("microphones", { cardMs: 100, clockPpm: 1000, missPercent: 0, seed: 1 });
    const [own, other] = microphones({ ...parameters, humDb: -140 }, [[pluck(900)], []]).map((signal) => {
      const x = new Float32Array(1.2 * RATE);
      signal(0, x);
      const tenth = x.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0) / 10;
      return (x.findIndex((value) => Math.abs(value) >= tenth) * 1000) / RATE;
    });
    near(own, 1001, 0.2);
    near(other, 1001 + 1.5 / 0.343, 0.2);
  });
});
