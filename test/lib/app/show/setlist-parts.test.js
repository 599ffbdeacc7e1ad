const assert = require("node:assert/strict");
const { setImmediate: turn } = require("node:timers/promises");
const { entryFor } = require("../../../../dist/lib/app/show/saved");
const { Setlist } = require("../../../../dist/lib/app/show/setlist");
const { SetlistPlayer } = require("../../../../dist/lib/app/show/setlist-player");
const { positionAt } = require("../../../../dist/lib/app/show/view");
const { DueQueue } = require("../../../../dist/lib/base/time/due-queue");
const { MECHBASS } = require("../../../../dist/lib/profiles/string-profile");
const { line, named, songOf } = require("../../../support/songs");
const { VirtualClock } = require("../../../support/virtual-clock");

describe("the setlist, with two parts on one channel", () => {
  const song = songOf([named("Flute"), ...line(1, [72, 74, 76, 77])], [named("Bass"), ...line(1, [40, 41, 42, 43])]);
  const setups = [
    { id: "bass", name: "Bass", plays: "bass", robot: { kind: "strings", profile: MECHBASS } },
    { id: "synth", name: "Synth", plays: "any", robot: { kind: "synth" } },
  ];
  const start = (steps = 0) => {
    function* opening() {
      for (let step = 0; step < steps; step++) yield;
      return song;
    }
    const [clock, heard] = [new VirtualClock(), { bass: [], synth: [] }];
    const saved = { songs: [entryFor("a")], options: { tempoPercent: 100, loop: true, restSeconds: 5 } };
    const setlist = new Setlist(saved);
    const mixer = { lagMs: 0, cut() {}, play: (to, { type, note }) => type === "noteon" && heard[to].push(note) };
    const events = { changed() {}, opened() {}, stalled: assert.fail };
    const player = new SetlistPlayer(new DueQueue(clock), saved, setlist, { setups }, mixer, { opening }, events);
    return { clock, heard, setlist, player };
  };

  it("gives each part out by itself", () => {
    const { clock, heard, setlist, player } = start();
    setlist.assign("a", song, setups, "t1c1", { players: ["bass"], doublers: [] });
    setlist.assign("a", song, setups, "t2c1", { players: [], doublers: [] });
    assert.throws(() => setlist.assign("a", song, setups, "t9c1", { players: [], doublers: [] }), /has no part "t9c1"/);
    player.play();
    clock.advance(3000);
    assert.deepEqual(heard, { bass: [72, 74, 76, 77], synth: [] });
  });

  it("opens a long song in steps, and gives it up for a stop or a pause", async () => {
    for (const [then, bass] of [
      ["play", [40, 41, 42, 43]],
      ["stop", []],
      ["pause", []],
    ]) {
      const { clock, heard, player } = start(3);
      player.play();
      clock.advance(1000);
      assert.deepEqual([player.phase, heard.bass], ["playing", []]);
      player[then]();
      for (let turns = 0; turns < 5; turns++) await turn();
      clock.advance(3000);
      assert.deepEqual(heard.bass, bass, then);
    }
  });

  it("goes on from where it was after a sleep", () => {
    const { clock, heard, player } = start();
    player.play();
    clock.advance(600);
    clock.stall(3_600_000);
    clock.advance(0);
    assert.ok(positionAt(player.position, clock.nowMs()) < 1000);
    clock.advance(2000);
    assert.deepEqual(heard, { bass: [40, 41, 42, 43], synth: [72, 74, 76, 77] });
  });
});
