/** The key planner on the songs of openttd-openmsx: its speed, and the share of notes that each shipped profile plays. */
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { readSong } = require("../../dist/lib/midi/file/read");
const { playKeys } = require("../../dist/lib/play/rehearsal/keys");
const { BUILT_IN_KEY_PROFILES } = require("../../dist/lib/profiles/shipped-key-profiles");
const { eventsFor } = require("../../dist/lib/play/rehearsal/rehearse-keys");
const { SONGS } = require("../system/reference");

const ROUNDS = 3;
const TARGET = 100_000;

const percent = (part, whole) => Number(((100 * part) / whole).toFixed(1));
const soundedOf = (rows) => rows.filter(({ outcome }) => outcome !== "dropped").length;

function measure(songs, profile) {
  const parts = songs.map((song) => [eventsFor(song, profile.drums), song.paces]);
  const rounds = Array.from({ length: ROUNDS }, () => {
    const before = process.cpuUsage();
    const played = parts.map(([events, paces]) => playKeys(events, paces, { profile }));
    const { user, system } = process.cpuUsage(before);
    return { played, seconds: (user + system) / 1e6 };
  });
  const { played, seconds } = rounds.sort((a, b) => a.seconds - b.seconds)[ROUNDS >> 1];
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

module.exports = (verdict) => {
  const names = readdirSync(SONGS).filter((name) => name.endsWith(".mid"));
  const songs = names.map((name) => readSong(name, readFileSync(join(SONGS, name))));
  const rows = Object.fromEntries([...BUILT_IN_KEY_PROFILES].map(([name, profile]) => [name, measure(songs, profile)]));
  console.log(`\nEvery pitched part, or every drum part, of ${songs.length} songs on one keyed instrument`);
  console.table(rows);
  const slowest = Math.min(...Object.values(rows).map(({ notesPerSecond }) => notesPerSecond));
  verdict(slowest >= TARGET, `${slowest} notes planned in a second of CPU (at least ${TARGET})`);
};
