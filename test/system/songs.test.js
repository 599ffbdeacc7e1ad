const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { readSong } = require("../../dist/lib/midi/file/read");
const { endingNotes } = require("../../dist/lib/midi/parts/endings");
const { findRoles, rolesOf } = require("../../dist/lib/midi/parts/roles");
const { atOnce } = require("../../dist/lib/base/jobs/steps");
const { MECHBASS } = require("../../dist/lib/profiles/string-profile");
const { playBass } = require("../../dist/lib/play/rehearsal/bass");
const { AS_WRITTEN } = require("../../dist/lib/play/rehearsal/show-setup");
const { ensemble } = require("../support/ensemble");
const { near, stuckNotes } = require("../support/midi");
const { virtualFlows } = require("../support/virtual-flow");
const { SONGS } = require("./reference");

describe("the songs of openttd-openmsx, through the ensemble", () => {
  const load = virtualFlows();
  const { nodes, id } = ensemble((find) => (find("mechbass").scatterMs = 0));
  const totals = { MechBass: {}, DrumBot: {}, compared: 0, within10Ms: 0, worstMs: 0 };
  after(() => console.log(`      ${JSON.stringify(totals)}`));

  for (const file of readdirSync(SONGS).filter((name) => name.endsWith(".mid"))) {
    it(`${file} plays with every note accounted for`, async () => {
      const song = atOnce(endingNotes(readSong(file, readFileSync(join(SONGS, file)))));
      const roles = findRoles(song);
      const eventsOf = (role) => song.events.filter((event) => rolesOf(roles, event).includes(role));
      const written = (role) => eventsOf(role).filter(({ message }) => message.type === "noteon").length;

      const flow = await load(nodes);
      await flow.send(id("Song"), { filename: join(SONGS, file) });
      await flow.advance(song.durationMs + 12_000);

      assert.deepEqual([flow.errors, flow.received(id("Problem"))], [[], []]);
      assert.deepEqual([stuckNotes(flow.bytes("mechbass")), stuckNotes(flow.bytes("loopback"))], [[], []]);
      assert.deepEqual([flow.devices.mechbass.ringing, flow.queued], [false, 0]);
      for (const [name, address, role] of [
        ["MechBass", "mechbass", "bass"],
        ["DrumBot", "drumbot", "drums"],
      ]) {
        const { played, folded, stolen, dropped } = flow.node(id(name)).counts;
        assert.equal(played + folded + stolen + dropped, written(role));
        assert.equal(flow.strikes(address).length, played + folded + stolen);
        for (const [outcome, count] of Object.entries({ played, folded, stolen, dropped }))
          totals[name][outcome] = (totals[name][outcome] ?? 0) + count;
      }

      // The robot, which knows only bytes, sounds each note when and where a rehearsal says that it will.
      const { lookaheadMs, rescue, latestMs } = nodes.find(({ name }) => name === "MechBass");
      const part = { ...song, events: eventsOf("bass") };
      const claimed = [
        ...playBass(part, { ...AS_WRITTEN, strings: { profile: MECHBASS, lookaheadMs, rescue, latestMs } }),
      ];
      for (const channel of [1, 2, 3, 4]) {
        const own = claimed.filter((note) => note.channel === channel && note.outcome !== "dropped");
        const heard = flow.strikes("mechbass").filter(({ bytes }) => bytes[0] === 0x8f + channel);
        assert.deepEqual(
          heard.map(({ bytes }) => bytes[1]),
          own.map(({ note }) => note),
        );
        own.forEach(({ on, lateMs }, n) => near(heard[n].soundsAtMs - flow.startMs, 150 + on + 1970 + lateMs, 0.01));
      }

      // On each string, every note-off is for the note before it.
      const sounding = new Map();
      for (const [status, note] of flow.bytes("mechbass").filter(([byte]) => byte < 0xa0)) {
        assert.equal(sounding.get(status & 15), status < 0x90 ? note : undefined);
        sounding.set(status & 15, status < 0x90 ? undefined : note);
      }

      for (const { summary } of flow.received(id("Verdict"))) {
        totals.compared += summary.notes;
        totals.within10Ms += summary.withinTolerance;
        totals.worstMs = Math.max(totals.worstMs, Math.round(summary.worstMs));
      }
    });
  }
});
