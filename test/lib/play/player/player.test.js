const assert = require("node:assert/strict");
const { Player } = require("../../../../dist/lib/play/player/player");
const { DueQueue } = require("../../../../dist/lib/base/time/due-queue");
const { control, near, off, on } = require("../../../support/midi");
const { VirtualClock } = require("../../../support/virtual-clock");

const LEAD_MS = 100;

const beats = (count, everyMs) =>
  Array.from({ length: count }, (_, n) => [
    [n * everyMs, on(n % 128)],
    [(n + 0.5) * everyMs, off(n % 128)],
  ]).flat();

/** Plays `[ms, message]` rows. Times in `sent` count from the song's first moment. */
function playing(rows, durationMs, options) {
  const clock = new VirtualClock();
  const zeroMs = clock.nowMs() + LEAD_MS;
  const rig = {
    clock,
    sent: [],
    progress: [],
    skipped: 0,
    onsets: () => rig.sent.filter(({ message }) => message.type === "noteon").map(({ atMs }) => atMs),
  };
  rig.player = new Player(
    new DueQueue(clock),
    { leadMs: LEAD_MS, tempoPercent: 100, loop: false, ...options },
    {
      message: (message, originMs) =>
        rig.sent.push({ message, atMs: originMs - zeroMs, aheadMs: originMs - clock.nowMs() }),
      progress: (progress) => rig.progress.push(progress),
      skipped: (count) => (rig.skipped += count),
    },
  );
  rig.player.load(
    { durationMs, paces: [], events: rows.map(([atMs, message]) => ({ atMs, message })) },
    { destinationsOf: () => ["synth"] },
  );
  rig.player.play();
  return rig;
}

describe("the player", () => {
  it("sends each message one lead ahead, reports progress, and leaves no timer", () => {
    const { clock, sent, progress, onsets } = playing(beats(3, 400), 1200);
    clock.advance(2000);
    assert.deepEqual(onsets(), [0, 400, 800]);
    for (const { aheadMs } of sent) near(aheadMs, LEAD_MS);
    assert.deepEqual(
      progress.map(({ positionMs }) => positionMs),
      [0, 250, 500, 750, 1000, 1200],
    );
    assert.equal(progress.at(-1).state, "ended");
    assert.equal(clock.timers, 0);
  });

  it("does not drift in an hour of late timers", () => {
    const { clock, onsets } = playing(beats(10_000, 360.1), 3_601_000);
    for (let n = 0; n < 36_100; n++) {
      clock.stall(40);
      clock.advance(60);
    }
    assert.equal(onsets().length, 10_000);
    near(onsets().at(-1), 9999 * 360.1);
  });

  it("ends the notes at a pause, and resumes in step with no burst", () => {
    const { clock, player, sent, onsets } = playing([[0, control(64, 127)], ...beats(4, 400)], 1600);
    clock.advance(450);
    player.pause();
    assert.deepEqual(
      sent.slice(-2).map(({ message }) => message),
      [off(1), control(64, 0)],
    );
    const before = sent.length;
    clock.advance(10_000);
    player.play();
    assert.deepEqual(
      sent.slice(before).map(({ message }) => message),
      [control(64, 127)],
    );
    clock.advance(2000);
    assert.deepEqual(onsets(), [0, 400, 10_800, 11_200]);
    assert.equal(sent.filter(({ message }) => message.type === "noteoff").length, 4);
  });

  it("seeks with the settings that are in force there", () => {
    const program = { type: "programchange", channel: 1, program: 33 };
    const range = [control(101, 0), control(100, 0), control(6, 12), control(101, 127), control(100, 127)];
    const bend = { type: "pitchbend", channel: 1, value: 100 };
    const setup = [bend, control(0, 1), program, control(7, 1), control(0, 8), ...range, control(7, 90)];
    const { clock, player, sent } = playing(
      [[0, on(1)], ...setup.map((message) => [500, message]), [2000, on(2)]],
      3000,
    );
    clock.advance(100);
    player.seek(1900);
    clock.advance(101);
    assert.deepEqual(
      sent.slice(1).map(({ message }) => message),
      [off(1), control(0, 1), program, control(0, 8), ...range, control(7, 90), bend, on(2)],
    );
    near(sent.at(-1).atMs, 200);
  });

  it("undoes a fade-out on seeking back, and presses no pedal that the song has reset", () => {
    const { clock, player, sent } = playing(
      [
        [0, control(64, 127)],
        [10, control(121, 0)],
        [500, control(7, 0)],
      ],
      1000,
    );
    clock.advance(600);
    player.pause();
    const before = sent.length;
    player.seek(100);
    player.play();
    assert.deepEqual(
      sent.slice(before).map(({ message }) => message),
      [control(7, 100)],
    );
  });

  it("changes tempo from where it is", () => {
    const { clock, player, onsets } = playing(beats(3, 400), 1200);
    clock.advance(200);
    player.setTempo(50);
    clock.advance(3000);
    assert.deepEqual(onsets(), [0, 600, 1400]);
  });

  it("loops on the beat, ending a note that the song leaves open", () => {
    const { clock, sent } = playing([[0, on(1)]], 500, { loop: true });
    clock.advance(1100);
    assert.deepEqual(
      sent.map(({ atMs, message }) => `${message.type} ${atMs}`),
      ["noteon 0", "noteoff 500", "noteon 500", "noteoff 1000", "noteon 1000"],
    );
  });

  it("loops an empty song without hanging", () => {
    const { clock, player } = playing([], 0, { loop: true });
    clock.advance(1000);
    assert.equal(player.state, "playing");
  });

  it("starts from the top after a stop", () => {
    const { clock, player, sent } = playing(beats(3, 400), 1200);
    clock.advance(450);
    player.stop();
    assert.equal(clock.timers, 0);
    player.play();
    assert.deepEqual(
      sent.slice(-2).map(({ message }) => message),
      [off(1), on(0)],
    );
  });

  it("goes on from where it was after a sleep, with no burst", () => {
    const rig = playing([[0, control(7, 90)], ...beats(4, 400)], 1600, { loop: true });
    rig.clock.advance(500);
    const before = rig.sent.length;
    rig.clock.stall(8 * 3_600_000);
    rig.clock.advance(450);
    assert.deepEqual(
      rig.sent.slice(before).map(({ message }) => message),
      [off(1), on(2), off(2)],
    );
    assert.equal(rig.skipped, 0);
  });

  it("leaves out and counts the notes that a long stall made stale", () => {
    const rig = playing(beats(20, 400), 8000);
    rig.clock.stall(4000);
    rig.clock.advance(0);
    assert.deepEqual(rig.onsets(), [0, 4000]);
    assert.equal(rig.skipped, 9);
  });
});
