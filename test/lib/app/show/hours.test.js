const assert = require("node:assert/strict");
const { join } = require("node:path");
const { isOpen } = require("../../../../dist/lib/app/show/hours");
const { RESUME_AFTER_MS } = require("../../../../dist/lib/app/show/control-arbiter");
const { BandListening } = require("../../../../dist/lib/app/show/listening/band-listening");
const { Show } = require("../../../../dist/lib/app/show/show");
const { MECHBASS } = require("../../../../dist/lib/profiles/string-profile");
const { DueQueue } = require("../../../../dist/lib/base/time/due-queue");
const { scratchFolder } = require("../../../support/scratch");
const { VirtualClock } = require("../../../support/virtual-clock");

const MINUTE_MS = 60_000;
const friday = (hours, minutes = 0) => new Date(2025, 0, 10, hours, minutes);
const HOURS = { enabled: true, opens: "09:00", closes: "09:05", days: [5] };

/** A show with nothing on its outputs, switched on at a time of day. */
function switchOn(when, folder = scratchFolder(), isRedeploy = false) {
  const clock = new VirtualClock();
  const stand = { folder, clock, sent: 0, wallAheadMs: when.getTime() - clock.nowMs() };
  const bass = {
    id: "bass",
    name: "MechBass",
    setup: () => ({ id: "bass", name: "MechBass", plays: "bass", robot: { kind: "strings", profile: MECHBASS } }),
    devices: () => [],
    send: () => stand.sent++,
    cancel() {},
    totalMs: () => 1970,
    latencyMs: () => 0,
    tally: () => ({ stolen: 0, dropped: 0 }),
  };
  const outputs = { members: () => [bass], problem() {}, reserveKeyboard() {} };
  stand.show = new Show({
    queue: new DueQueue(clock),
    today: () => new Date(clock.nowMs() + stand.wallAheadMs),
    isRedeploy,
    outputs,
    path: join(folder, "show.json"),
    listen: (show) => new BandListening(show, { path: join(folder, "show-listening.json") }),
    songsFolder: folder,
    review: async () => ({}),
    publish: ({ state }) => (stand.state = state ?? stand.state),
  });
  stand.after = (ms) => (clock.advance(ms), stand.state.phase);
  stand.obey = (command) => (stand.show.obey(command), stand.after(100));
  stand.set = (changes) => stand.obey({ do: "set", changes });
  return stand;
}

describe("opening hours", () => {
  it("take in the opening minute but not the closing one, on the chosen days", () => {
    const times = [friday(8, 59), friday(9), friday(9, 4), friday(9, 5), friday(24 + 9)];
    assert.deepEqual(
      times.map((time) => isOpen(HOURS, time)),
      [false, true, true, false, false],
    );
  });

  it("may run past midnight", () => {
    const night = { ...HOURS, opens: "20:00", closes: "02:00" };
    const times = [friday(1), friday(21), friday(25), friday(26), friday(24 + 21)];
    assert.deepEqual(
      times.map((time) => isOpen(night, time)),
      [false, true, true, false, false],
    );
  });

  it("start the show and stop it, and switch the visitors' keyboard off", () => {
    const stand = switchOn(friday(8, 58));
    stand.set({ hours: HOURS, visitors: true });
    assert.throws(() => stand.obey({ do: "key", note: 40, velocity: 90 }), /closed/);
    assert.equal(stand.after(2 * MINUTE_MS - 200), "stopped");
    assert.equal(stand.sent, 0);
    assert.equal(stand.after(200), "playing");
    assert.notEqual(stand.after(5 * MINUTE_MS - 200), "stopped");
    assert.equal(stand.after(200), "stopped");
  });

  it("wait for a measurement, and start the show after it only if they are still open", () => {
    for (const [minutes, phase] of [
      [3, "playing"],
      [9, "stopped"],
    ]) {
      const stand = switchOn(friday(8, 58));
      stand.set({ hours: HOURS, visitors: true });
      stand.show.performer.lend("Moves");
      stand.after(minutes * MINUTE_MS);
      assert.throws(() => stand.obey({ do: "key", note: 40, velocity: 90 }), /"Moves" is measuring/);
      assert.equal(stand.sent, 0);
      stand.show.performer.takeBack();
      assert.equal(stand.after(100), phase);
    }
  });

  it("follow a wall clock that is put right", () => {
    const stand = switchOn(friday(1));
    stand.set({ hours: HOURS });
    stand.wallAheadMs += 8 * 60 * MINUTE_MS;
    assert.equal(stand.after(MINUTE_MS), "playing");
  });

  it("start nothing when they are saved, or after a panic", () => {
    assert.equal(switchOn(friday(9, 1)).set({ hours: HOURS }), "stopped");
    const stand = switchOn(friday(8, 59));
    stand.set({ hours: HOURS });
    stand.show.halt(true);
    stand.after(2 * MINUTE_MS);
    assert.equal(stand.sent, 0);
  });
});

describe("after a power cut, the show", () => {
  function comeBack(changes, before = () => {}, when = friday(9, 2)) {
    const first = switchOn(friday(9, 1));
    first.set(changes);
    first.obey({ do: "play" });
    before(first);
    first.after(100);
    return switchOn(when, first.folder);
  }

  it("resumes after a countdown, if it was told to", () => {
    const stand = comeBack({ resume: true });
    assert.equal(stand.after(RESUME_AFTER_MS - 1), "resting");
    assert.equal(stand.sent, 0);
    assert.equal(stand.after(100), "playing");
  });

  it("resumes after a shutdown too, and after a cut that spanned the opening time", () => {
    assert.equal(comeBack({ resume: true }, ({ show }) => show.close()).after(100), "resting");
    const closing = (stand) => stand.after(10 * MINUTE_MS);
    assert.equal(comeBack({ resume: true, hours: HOURS }, closing).after(100), "resting");
  });

  it("starts within opening hours, though it was not running and was not told to resume", () => {
    const evening = switchOn(friday(-3));
    evening.set({ hours: HOURS });
    evening.obey({ do: "stop" });
    for (const stand of [switchOn(friday(9, 2), evening.folder), comeBack({ hours: HOURS })]) {
      assert.deepEqual([stand.after(RESUME_AFTER_MS - 1), stand.sent], ["resting", 0]);
      assert.equal(stand.after(100), "playing");
    }
  });

  it("forgets a Stop at the next opening, or at Play", () => {
    const stop = (stand) => stand.obey({ do: "stop" });
    assert.equal(comeBack({ hours: HOURS }, stop, friday(7 * 24 + 9, 2)).after(100), "resting");
    assert.equal(
      comeBack({ hours: HOURS }, (stand) => (stop(stand), stand.obey({ do: "play" }))).after(100),
      "resting",
    );
  });

  it("is not started by a deploy within opening hours", () => {
    const first = switchOn(friday(9, 1));
    first.set({ hours: HOURS });
    assert.equal(switchOn(friday(9, 2), first.folder, true).after(MINUTE_MS), "stopped");
  });

  const NIGHT = { ...HOURS, closes: "02:00" };
  for (const [why, ...how] of [
    ["Panic had been pressed within opening hours", { hours: HOURS }, ({ show }) => show.halt(true)],
    ["it had been paused since opening", { hours: HOURS }, (stand) => stand.obey({ do: "pause" })],
    ["it had been stopped before midnight", { hours: NIGHT }, (stand) => stand.obey({ do: "stop" }), friday(25)],
    ["it was not told to resume", {}],
    ["it had been stopped", { resume: true }, (stand) => stand.obey({ do: "stop" })],
    ["Panic had been pressed", { resume: true }, ({ show }) => show.halt(true)],
    ["it is past closing time", { resume: true, hours: HOURS }, undefined, friday(12)],
  ]) {
    it(`stays quiet if ${why}`, () => {
      const stand = comeBack(...how);
      assert.deepEqual([stand.after(MINUTE_MS), stand.sent], ["stopped", 0]);
    });
  }
});
