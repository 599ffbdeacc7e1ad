const assert = require("node:assert/strict");
const { atOnce } = require("../../../../dist/lib/base/jobs/steps");
const { seededUniform } = require("../../../../dist/lib/base/random");
const { arrangingForBand } = require("../../../../dist/lib/play/band/arrangement");
const { BY_FIT } = require("../../../../dist/lib/play/band/choices");
const { playsDrums } = require("../../../../dist/lib/play/band/member");
const { DRUM_BOX, GLOCKENSPIEL, PLAYER_PIANO } = require("../../../../dist/lib/profiles/shipped-key-profiles");
const { AZURE_TALOS, MECHBASS } = require("../../../../dist/lib/profiles/string-profile");
const { line, songOf } = require("../../../support/songs");

const member = (id, robot) => ({ id, name: id, plays: "any", robot });
const keys = (profile) => ({ kind: "keys", profile });
const keysFrom = (low, high) =>
  keys({ ...PLAYER_PIANO, keys: PLAYER_PIANO.keys.filter(({ note }) => note >= low && note <= high) });
const ROBOTS = [
  ...[GLOCKENSPIEL, PLAYER_PIANO, DRUM_BOX].map(keys),
  ...[MECHBASS, AZURE_TALOS].map((profile) => ({ kind: "strings", profile })),
  keysFrom(48, 59),
  keysFrom(60, 71),
  { kind: "synth" },
];

const rowsOf = (channel, notes) => line(channel, notes, { everyMs: 250, lastsMs: 200 });
const arrange = (rows, members, choices = BY_FIT) => atOnce(arrangingForBand(songOf(rows), members, choices));
const notesOf = ({ song }, id, type = "noteon") =>
  song.events.filter(({ to, message }) => to === id && message.type === type).map(({ message }) => message.note);

describe("arranging a song for a band", () => {
  const SCALE = Array.from({ length: 24 }, (_, step) => 48 + step);

  it("shares a part that is too wide for either of two instruments", () => {
    const arranged = arrange(rowsOf(1, SCALE), [member("low", keysFrom(48, 59)), member("high", keysFrom(60, 71))]);
    assert.deepEqual([notesOf(arranged, "low"), notesOf(arranged, "high")], [SCALE.slice(0, 12), SCALE.slice(12)]);
  });

  it("follows a choice over the fit, and the fit again once that member has left", () => {
    const band = [member("piano", keys(PLAYER_PIANO)), member("low", keysFrom(48, 59))];
    const [{ id: part }] = songOf(rowsOf(1, SCALE)).parts;
    const choices = { ...BY_FIT, parts: [{ part, players: ["low"], doublers: [] }] };
    const counts = (members) => band.map(({ id }) => notesOf(arrange(rowsOf(1, SCALE), members, choices), id).length);
    assert.deepEqual(
      [counts(band), counts(band.slice(0, 1))],
      [
        [0, 24],
        [24, 0],
      ],
    );
  });

  it("for any song and band, gives each note to one player, ends it there, and keeps drums and pitches apart", () => {
    const random = seededUniform(7);
    const below = (limit) => Math.floor(random() * limit);
    for (let round = 0; round < 60; round++) {
      const band = Array.from({ length: 1 + below(16) }, (_, n) => member(`m${n}`, ROBOTS[below(ROBOTS.length)]));
      const rows = [1, 2, 3, 4, 5, 10]
        .filter((channel) => channel === 1 || random() < 0.6)
        .flatMap((channel) => {
          const [lowest, span] = channel === 10 ? [35, 20] : [24 + below(50), 5 + below(35)];
          return rowsOf(
            channel,
            Array.from({ length: 30 }, () => lowest + below(span)),
          );
        });
      const arranged = arrange(rows, band);
      for (const { id, isDrums, notes } of arranged.song.parts) {
        const { players, doublers } = arranged.casting.get(id);
        const sent = arranged.song.events.filter(({ parts, message }) => message.type === "noteon" && parts[0] === id);
        assert.equal(sent.length, notes * (Math.min(1, players.length) + doublers.length), `round ${round}`);
        for (const one of band.filter((one) => one.robot.kind !== "synth" && sent.some(({ to }) => to === one.id)))
          assert.equal(playsDrums(one), isDrums, `round ${round}`);
        if (band.some(({ robot }) => robot.kind === "synth")) assert.ok(players.length > 0, `round ${round}`);
      }
      for (const { id } of band)
        assert.deepEqual(notesOf(arranged, id, "noteoff").sort(), notesOf(arranged, id).sort(), `round ${round}`);
    }
  });
});
