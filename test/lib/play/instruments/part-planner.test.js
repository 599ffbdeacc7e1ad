const assert = require("node:assert/strict");
const { PartPlanner } = require("../../../../dist/lib/play/instruments/part-planner");
const { AZURE_TALOS, MECHBASS } = require("../../../../dist/lib/profiles/string-profile");
const { encode } = require("../../../../dist/lib/midi/message");
const { scatteredMoves, StringRobot } = require("../../../../dist/lib/sim/devices/string-robot");
const { control, near, off, on, panMs } = require("../../../support/midi");
const { fc, forAll } = require("../../../support/property");

/** Plans `[note, atMs, lengthMs]` rows, and gives each note's plan and the commands that are left to send. */
function plan(rows, options, profile = MECHBASS, others = []) {
  const planner = new PartPlanner(profile, options);
  const inputs = rows.flatMap(([note, atMs, lengthMs = 80]) => [
    [atMs, on(note)],
    [atMs + lengthMs, off(note)],
  ]);
  for (const [atMs, input] of [...others, ...inputs].sort((a, b) => a[0] - b[0])) planner.add(input, atMs, atMs);
  const plans = [];
  let sent = [];
  for (const step of planner.take(Infinity)) {
    if (step.plan) plans.push({ ...step.plan, atMs: step.tag, written: step.input.note });
    for (const command of step.commands) {
      assert.ok(command.sendMs >= step.tag + planner.lookaheadMs - 1e-6, "nothing leaves before its window closes");
      sent = sent.filter(({ cue }) => cue === undefined || cue !== command.replaces);
      sent.push({ ...command, soundsMs: step.tag + planner.latencyMs + step.plan?.lateMs });
    }
  }
  return { plans, sent: sent.sort((a, b) => a.sendMs - b.sendMs) };
}

const AHEAD = { lookaheadMs: 1500 };
const field = (name, ...args) => plan(...args).plans.map((one) => one[name]);

describe("planning with look-ahead", () => {
  it("keeps a string free for a note that only it has, where the paper's rule is late", () => {
    const rows = [
      [43, 0],
      [56, 200],
    ];
    near(field("lateMs", rows, {})[1], 30 + panMs(0, 13) - 200);
    assert.deepEqual(
      [field("string", rows, AHEAD), field("lateMs", rows, AHEAD)],
      [
        [2, 1],
        [0, 0],
      ],
    );
  });

  it("sees no further than its window", () => {
    const strings = (lookaheadMs) =>
      field(
        "string",
        [
          [38, 0],
          [51, 300],
        ],
        { lookaheadMs, stringsOff: [1] },
      );
    assert.deepEqual(
      [strings(299), strings(300)],
      [
        [2, 2],
        [3, 2],
      ],
    );
  });

  it("travels further rather than cut a long note, and otherwise as little as it can", () => {
    const strings = (lengthMs) =>
      field(
        "string",
        [
          [43, 0, lengthMs],
          [52, 1000],
        ],
        AHEAD,
      );
    assert.deepEqual(
      [strings(100), strings(1200)],
      [
        [1, 1],
        [2, 1],
      ],
    );
  });

  it("drops a note that it cannot reach, and plays the next on time", () => {
    const { plans } = plan(
      [
        [28, 0],
        [32, 100],
        [28, 200],
      ],
      AHEAD,
    );
    assert.deepEqual(
      plans.map(({ reason, lateMs }) => reason ?? lateMs),
      [0, "unreachable", 0],
    );
  });

  it("plays a note a little late only if that harms no other, and is within the late limit", () => {
    const rows = [
      [28, 0],
      [29, 130],
    ];
    near(field("lateMs", rows, AHEAD)[1], 30 + panMs(0, 1) - 130);
    assert.equal(field("outcome", rows, { ...AHEAD, latestMs: 5 })[1], "dropped");
    assert.equal(field("outcome", [...rows, [28, 260]], AHEAD)[1], "dropped");
    assert.equal(field("outcome", rows, { lookaheadMs: 200 })[1], "dropped");
  });

  for (const lookaheadMs of [0, 1500]) {
    it(`rescues only the unreachable note by an octave, at ${lookaheadMs} ms`, () => {
      const { plans } = plan(
        [
          [28, 0],
          [32, 100],
          [28, 200],
          [32, 900],
        ],
        { lookaheadMs, rescue: true },
      );
      assert.deepEqual(
        plans.map(({ note, rescued, lateMs }) => [note, rescued, lateMs]),
        [
          [28, false, 0],
          [44, true, 0],
          [28, false, 0],
          [32, false, 0],
        ],
      );
    });
  }

  it("moves whichever note of a chord lets all of it sound", () => {
    const chord = [57, 60, 64, 69].map((note) => [note, 0]);
    const { plans } = plan(chord, { ...AHEAD, rescue: true }, AZURE_TALOS);
    assert.deepEqual(
      plans.map(({ lateMs }) => lateMs),
      [0, 0, 0, 0],
    );
    assert.equal(plans.filter(({ rescued }) => rescued).length, 1);
  });

  it("never lets a note-off overtake its note-on", () => {
    const planner = new PartPlanner(MECHBASS, AHEAD);
    planner.add(on(43), 500);
    planner.add(off(43), 100);
    assert.deepEqual(
      [...planner.take(Infinity)].map(({ commands }) => commands[0].message),
      [on(43), off(43)],
    );
  });

  it("gives every string a controller before the notes written after it, and no sooner than it must", () => {
    const { sent } = plan([[70, 1000]], AHEAD, { ...AZURE_TALOS, plucks: "on-arrival", pan: MECHBASS.pan }, [
      [990, control(23, 64, 9)],
      [1010, control(20, 1, 9)],
    ]);
    const of = (channel) => sent.filter(({ message }) => message.channel === channel);
    assert.deepEqual(
      of(1).map(({ message }) => message),
      [control(23, 64), on(70), control(20, 1), off(70)],
    );
    near(of(1)[0].sendMs, 2500);
    for (const channel of [2, 3, 4, 5, 6]) near(of(channel)[0].sendMs, 990 + 1500 + panMs(0, 7));
  });

  it("is borne out by a simulated robot, for any playing", () => {
    const corrected = {
      ...MECHBASS,
      corrections: [
        { from: 0, to: 2, ms: 400 },
        { from: 5, to: 0, ms: -90 },
      ],
    };
    const playing = fc.record({
      rows: fc.array(fc.tuple(fc.integer({ min: 24, max: 72 }), fc.nat(5000), fc.nat(900)), {
        maxLength: 40,
        size: "max",
      }),
      options: fc.record({ lookaheadMs: fc.constantFrom(1, 200, 1500), rescue: fc.boolean() }),
      profile: fc.constantFrom(MECHBASS, AZURE_TALOS, corrected),
    });
    forAll(
      playing,
      ({ rows, options, profile }) => {
        const { plans, sent } = plan(rows, options, profile);
        const played = plans.filter(({ outcome }) => outcome !== "dropped");
        assert.deepEqual([plans.length, sent.length], [rows.length, 2 * played.length]);
        assert.ok(played.every(({ note, written, lateMs }) => (note - written) % 12 === 0 && lateMs <= 50));
        const robot = new StringRobot(profile, scatteredMoves(profile, 0));
        for (const { message, sendMs, soundsMs } of sent) {
          const { soundsAtMs } = robot.receive(encode(message), sendMs);
          if (message.type === "noteon") near(soundsAtMs, soundsMs);
        }
        assert.equal(robot.ringing, false);
      },
      100,
    );
  });
});
