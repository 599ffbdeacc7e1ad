/**
 * The key planner on the songs of openttd-openmsx: its speed, and the share of notes that each shipped profile plays.
 * Then how well the simulated instruments keep time once they are calibrated.
 */
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { median } = require("../../dist/lib/base/numbers");
const { seededUniform } = require("../../dist/lib/base/random");
const { readSong } = require("../../dist/lib/midi/file/read");
const { playKeys } = require("../../dist/lib/play/rehearsal/keys");
const { BUILT_IN_KEY_PROFILES } = require("../../dist/lib/profiles/shipped-key-profiles");
const { eventsFor } = require("../../dist/lib/play/rehearsal/rehearse-keys");
const { calibrateSimulated } = require("../support/key-calibration");
const { SONGS } = require("../system/reference");

const ROUNDS = 5;
const TARGET = 100_000;
const [FRESH_NOTES, TIGHT_MS] = [2000, 3];

const percent = (part, whole) => Number(((100 * part) / whole).toFixed(1));
const soundedOf = (rows) => rows.filter(({ outcome }) => outcome !== "dropped").length;

function measure(songs, profile) {
  const parts = songs.map((song) => [eventsFor(song, profile.drums), song.paces]);
  const play = () => parts.map(([events, paces]) => playKeys(events, paces, { profile }));
  const played = play();
  const rounds = Array.from({ length: ROUNDS }, () => {
    const before = process.cpuUsage();
    play();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  });
  const seconds = median(rounds);
  const rows = played.flat();
  const share = (wanted) => percent(rows.filter(({ outcome }) => outcome === wanted).length, rows.length);
  return {
    notes: rows.length,
    "sounded %": percent(soundedOf(rows), rows.length),
    ...Object.fromEntries(["played", "folded", "merged", "dropped"].map((outcome) => [outcome, share(outcome)])),
    "worst song %": Math.min(...played.filter((own) => own.length).map((own) => percent(soundedOf(own), own.length))),
    notesPerSecond: Math.round(rows.length / seconds),
  };
}

/** Calibrates 25 keys, then plays them at random velocities, and asks the simulator when each note sounded. */
function calibrated(address) {
  const { device, score, profile, figures } = calibrateSimulated(address, { mostKeys: 25 });
  const [random, lengthMs] = [seededUniform(1), score.strikes.at(-1).endMs];
  const events = Array.from({ length: FRESH_NOTES }, (_, index) => {
    const [{ note }, atMs] = [
      score.strikes[Math.floor(random() * score.strikes.length)],
      lengthMs + 1000 * (index + 1),
    ];
    const message = { type: "noteon", channel: 1, note, velocity: 1 + Math.floor(127 * random()) };
    return [
      { atMs, message },
      { atMs: atMs + 300, message: { ...message, type: "noteoff" } },
    ];
  });
  const errorsMs = playKeys(events.flat(), [], { profile }).map(({ on, note, velocity, sendMs, endMs }) => {
    const { soundsAtMs = Infinity } = device.receive([0x90, note, velocity], sendMs);
    device.receive([0x80, note, 0], endMs);
    return soundsAtMs - on;
  });
  const within = (aroundMs) =>
    percent(errorsMs.filter((ms) => Math.abs(ms - aroundMs) <= TIGHT_MS).length, FRESH_NOTES);
  return {
    seconds: Math.round(lengthMs / 1000),
    "held out %": percent(figures.within, 1),
    "of each other %": within(median(errorsMs)),
    "shared error, ms": Number(median(errorsMs).toFixed(1)),
    "of their time %": within(0),
  };
}

module.exports = (verdict) => {
  const names = readdirSync(SONGS).filter((name) => name.endsWith(".mid"));
  const songs = names.map((name) => readSong(name, readFileSync(join(SONGS, name))));
  const rows = Object.fromEntries([...BUILT_IN_KEY_PROFILES].map(([name, profile]) => [name, measure(songs, profile)]));
  console.log(`\nEvery pitched part, or every drum part, of ${songs.length} songs on one keyed instrument`);
  console.table(rows);
  const slowest = Math.min(...Object.values(rows).map(({ notesPerSecond }) => notesPerSecond));
  verdict(slowest >= TARGET, `${slowest} notes planned in a second of CPU (at least ${TARGET})`);

  const timings = Object.fromEntries([...BUILT_IN_KEY_PROFILES.keys()].map((name) => [name, calibrated(name)]));
  console.log(`\nNotes within ±${TIGHT_MS} ms on the simulated instruments, after a calibration of up to 25 keys`);
  console.table(timings);
  const { seconds, "of their time %": share } = timings.piano;
  verdict(share >= 95, `${share}% of the piano's new notes sound within ±${TIGHT_MS} ms of their time (at least 95%)`);
  verdict(seconds < 300, `its calibration plays for ${seconds} s (under 300)`);
};
