const assert = require("node:assert/strict");
const { StringPlanner } = require("../../../../dist/lib/play/instruments/string-planner");
const { MECHBASS } = require("../../../../dist/lib/profiles/string-profile");
const { LONGEST_PAN_MS: L, near, off, on, panMs } = require("../../../support/midi");
const { fc, forAll } = require("../../../support/property");

const planner = (options) => new StringPlanner(MECHBASS, options);
const topString = (options) => planner({ stringsOff: [2, 3, 4], ...options });

function play(strings, note, atMs, lengthMs = 100) {
  const plan = strings.noteOn(on(note), atMs);
  return { ...plan, offs: strings.noteOff(off(note), atMs + lengthMs) };
}

describe("the string planner", () => {
  it("delays each note by the longest pan less its own, up to fret 13", () => {
    const bass = planner();
    near(bass.latencyMs, 406.17, 0.005);
    near(play(bass, 43, 0).commands[0].sendMs, L);
    const top = play(bass, 56, 1000);
    assert.deepEqual(top.commands[0].message, on(56, 1));
    near(top.commands[0].sendMs, 1000);
    near(play(bass, 50, 2000).commands[0].sendMs, 2000 + L - panMs(13, 7));
  });

  it("takes the nearest free string, not the highest", () => {
    const bass = planner();
    assert.equal(play(bass, 42, 0).string, 2);
    assert.equal(play(bass, 56, 1000).string, 1);
    assert.equal(play(bass, 43, 2000).string, 2);
  });

  it("lets a note sound for its written length", () => {
    const { offs } = play(planner(), 50, 0, 250);
    assert.deepEqual(offs[0].message, off(50, 1));
    near(offs[0].sendMs, L + 250);
  });

  it("counts a string as free if it will be damped before it must leave", () => {
    const next = (atMs) => {
      const bass = planner();
      play(bass, 43, 0, 100);
      return bass.noteOn(on(44), atMs).string;
    };
    assert.equal(next(100 + panMs(0, 1) + 0.01), 1);
    assert.equal(next(100 + panMs(0, 1) - 0.01), 2);
  });

  it("steals a held string, damps it first, and swallows the old note's own note-off", () => {
    const bass = planner();
    bass.noteOn(on(28), 0);
    const thief = bass.noteOn(on(30), 1000);
    assert.equal(thief.outcome, "stolen");
    assert.deepEqual(
      thief.commands.map(({ message }) => message),
      [off(28, 4), on(30, 4)],
    );
    for (const { sendMs } of thief.commands) near(sendMs, 1000 + L - panMs(0, 2));
    assert.deepEqual(bass.noteOff(off(28), 1100), []);
    assert.deepEqual(bass.noteOff(off(30), 1200)[0].message, off(30, 4));
  });

  it("replaces a note-off that would come after the string's next note", () => {
    const bass = topString();
    const { offs } = play(bass, 43, 0, 500);
    const [damp, strike] = bass.noteOn(on(50), 500).commands;
    assert.ok(offs[0].sendMs > strike.sendMs);
    assert.equal(damp.replaces, offs[0].cue);
    assert.equal(damp.sendMs, strike.sendMs);
  });

  it("is late rather than overtake the string's previous note, or drops past a limit", () => {
    const leap = (bass) => bass.noteOn(on(43), 0) && bass.noteOn(on(56), 100);
    const { commands, lateMs } = leap(topString());
    near(commands[1].sendMs, L + 30);
    near(lateMs, L + 30 - 100);
    assert.deepEqual(leap(topString({ latestMs: 50 })), {
      outcome: "dropped",
      reason: "too late",
      note: 56,
      string: 1,
      commands: [],
    });
  });

  it("folds by octaves into the strings that are on, and ends the folded note", () => {
    for (const [written, note] of [
      [27, 39],
      [57, 45],
      [0, 36],
      [127, 55],
    ]) {
      const plan = play(planner(), written, 0);
      assert.deepEqual([plan.outcome, plan.note, plan.offs[0].message.note], ["folded", note, note]);
    }
    assert.equal(play(topString(), 30, 0).note, 54);
  });

  it("drops an out-of-range note without a trace", () => {
    const bass = planner({ outOfRange: "drop" });
    assert.deepEqual(play(bass, 57, 0), { outcome: "dropped", reason: "out of range", commands: [], offs: [] });
    assert.deepEqual(play(bass, 45, 10), play(planner(), 45, 10));
  });

  it("matches overlapping notes of one pitch oldest first", () => {
    const bass = planner();
    const strings = [bass.noteOn(on(43), 0).string, bass.noteOn(on(43), 500).string];
    assert.deepEqual(
      [600, 900].map((atMs) => bass.noteOff(off(43), atMs)[0].message.channel),
      strings,
    );
  });

  it("stops waiting for the lost note-off of a stolen note", () => {
    const bass = planner();
    bass.noteOn(on(28), 0);
    play(bass, 29, 1000);
    assert.equal(play(bass, 28, 20_000).offs.length, 1);
  });

  it("gets back in step after a lost note-off", () => {
    const bass = planner();
    bass.noteOn(on(30), 0);
    const plans = [1000, 2000, 3000].map((atMs) => play(bass, 30, atMs, 200));
    near(plans[1].offs[0].sendMs, 2200 + L);
    assert.equal(plans[2].outcome, "played");
  });

  it("keeps a legato run on one pitch in step", () => {
    const bass = planner();
    let { string } = bass.noteOn(on(43), 0);
    for (let atMs = 1000; atMs < 15_000; atMs += 1000) {
      const next = bass.noteOn(on(43), atMs).string;
      assert.deepEqual(
        bass.noteOff(off(43), atMs + 10).map(({ message }) => message.channel),
        [string],
      );
      string = next;
    }
  });

  it("homes every string, allowing for the longest move", () => {
    const bass = planner();
    bass.noteOn(on(56), 0);
    const commands = bass.home(1000);
    assert.deepEqual(
      commands.slice(0, 3).map(({ message }) => message),
      [off(56), on(43, 1, 1), off(43)],
    );
    near(commands[2].sendMs, 1000 + L);
    assert.equal(commands.length, 9);
    assert.deepEqual([...bass.frets.values()], [0, 0, 0, 0]);
  });

  it("rewinds to the last move that was really sent", () => {
    const bass = topString();
    play(bass, 48, 0);
    play(bass, 55, 1000);
    bass.rewind(900);
    near(play(bass, 48, 5000).commands[0].sendMs, 5000 + L);
  });

  it("refuses to run with no string, or with one that the robot lacks", () => {
    assert.throws(() => planner({ stringsOff: [1, 2, 3, 4] }), /Every string is switched off/);
    assert.throws(() => planner({ stringsOff: [5] }), /MechBass has no such string/);
  });

  it("keeps every string's notes apart, ended and on time or owned up to, for any playing", () => {
    const notes = fc.array(
      fc.record({ note: fc.integer({ min: 20, max: 64 }), atMs: fc.nat(8000), lengthMs: fc.nat(900) }),
      { maxLength: 40, size: "max" },
    );
    forAll(notes, (written) => {
      const bass = planner();
      const inputs = written.flatMap(({ note, atMs, lengthMs }) => [
        [atMs, on(note)],
        [atMs + lengthMs, off(note)],
      ]);
      let sent = [];
      for (const [atMs, message] of inputs.sort((a, b) => a[0] - b[0])) {
        const plan = message.type === "noteon" ? bass.noteOn(message, atMs) : { commands: bass.noteOff(message, atMs) };
        for (const command of plan.commands) {
          assert.ok(command.sendMs >= atMs - 1e-6, "nothing is planned in the past");
          sent = sent.filter(({ cue }) => cue === undefined || cue !== command.replaces);
          sent.push({ ...command, soundsMs: atMs + L + plan.lateMs });
        }
      }
      sent.sort((a, b) => a.sendMs - b.sendMs);
      assert.equal(sent.length, 2 * written.length);
      for (const { channel, openNote } of MECHBASS.strings) {
        const own = sent.filter(({ message }) => message.channel === channel);
        for (let i = 0, fret = 0; i < own.length; i += 2) {
          const { message, sendMs, soundsMs } = own[i];
          assert.equal(message.type, "noteon");
          assert.deepEqual(own[i + 1].message, off(message.note, channel));
          near(sendMs + panMs(fret, (fret = message.note - openNote)), soundsMs);
          assert.ok(fret >= 0 && fret <= 13 && own[i + 1].sendMs >= soundsMs - 1e-6);
        }
      }
    });
  });
});
