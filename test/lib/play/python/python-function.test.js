const assert = require("node:assert/strict");
const { PassThrough } = require("node:stream");
const { finished } = require("node:stream/promises");
const { onLines } = require("../../../../dist/lib/play/python/lines");
const { limitedLog } = require("../../../../dist/lib/play/python/print-log");
const { MOST_WAITING, PythonFunction } = require("../../../../dist/lib/play/python/python-function");
const { encode } = require("../../../../dist/lib/midi/message");
const { off, on, stuckNotes } = require("../../../support/midi");
const { fc, forAll } = require("../../../support/property");
const { VirtualClock } = require("../../../support/virtual-clock");

describe("a script's queue, with a process that answers when told", () => {
  const open = [];
  afterEach(() => Promise.all(open.splice(0).map((script) => script.close())));

  function rig() {
    const clock = new VirtualClock();
    const seen = { pass: [], ran: [], failed: [], lost: [], stale: [], cannotRun: [], loading: [], ready: [] };
    const processes = [];
    const startProcess = (_program, events) => {
      const one = { events, unread: [], killed: false };
      processes.push(one);
      return {
        write: (line) => one.unread.push(JSON.parse(line)),
        kill: () => Object.assign(one, { killed: true, unread: [] }),
        close: async () => {},
      };
    };
    const script = new PythonFunction(
      { durationMs: 10, clock, runner: { findProgram: () => ({ script: {} }), startProcess, clock, hangMs: 2000 } },
      Object.fromEntries(Object.entries(seen).map(([name, list]) => [name, (...args) => list.push(args)])),
    );
    open.push(script);
    script.start();
    /** Answers one request as a script that plays an octave up. */
    const answer = ({ delay = 0, error, runMs = 0 } = {}) => {
      const { unread, events } = processes.at(-1);
      if (unread.length === 0) return false;
      const [verb, args] = unread.shift();
      if (verb === "call") events.answer({ runMs, result: [args[0], args[1], args[2] + 12, args[3], delay], error });
      else events.answer({ runMs: 0, result: "call" });
      return true;
    };
    const answerAll = () => {
      while (answer());
    };
    const take = (payload, timing) => script.take({ payload, timing }, () => {});
    const played = () =>
      seen.pass
        .map(([msg]) => msg)
        .sort((a, b) => a.timing.due - b.timing.due)
        .map(({ payload }) => encode(payload));
    return { clock, seen, processes, answer, answerAll, take, played };
  }

  it("calls it a hang at the limit and no sooner, and drops only the note-ons that are too late", () => {
    const { clock, seen, processes, answerAll, take, played } = rig();
    answerAll();
    for (const payload of [on(1), on(2), off(2)]) take(payload);
    clock.advance(1999);
    take(on(3));
    assert.deepEqual(seen.lost, []);
    clock.advance(1);
    assert.match(
      seen.lost[0][0],
      /hung.*\(note 1\), which is lost. Dropped as too late: the noteon of \S+ \(note 2\)\./,
    );
    assert.deepEqual(
      processes.map(({ killed }) => killed),
      [true, false],
    );
    answerAll();
    assert.deepEqual(played(), [
      [0x80, 14, 0],
      [0x90, 15, 100],
    ]);
  });

  it("drops the notes that piled up during a slow restart, and plays those that a quick one held up", () => {
    for (const [restartMs, notes, stale] of [
      [400, [13, 14, 15], []],
      [2000, [15], [[2]]],
    ]) {
      const { clock, seen, processes, answerAll, take, played } = rig();
      answerAll();
      processes[0].events.ended("Killed.");
      take(on(1));
      clock.advance(restartMs - 100);
      take(on(2));
      clock.advance(100);
      take(on(3));
      answerAll();
      assert.deepEqual([played().map(([, note]) => note), seen.stale], [notes, stale]);
    }
  });

  it("plays a slow answer late, and drops the notes that piled up behind it", () => {
    const { clock, seen, answer, answerAll, take, played } = rig();
    answerAll();
    for (let note = 0; note <= 11; note++, clock.advance(note > 11 ? 0 : 100)) take(on(note));
    answer({ runMs: 1100 });
    answerAll();
    assert.deepEqual([played().map(([, note]) => note), seen.stale.length], [[12, 23], 10]);
  });

  it("counts waiting as an overrun, but not a player's lead", () => {
    const { clock, seen, answerAll, take } = rig();
    answerAll();
    take(on(1), { origin: clock.nowMs() + 150 });
    take(on(2));
    clock.advance(50);
    answerAll();
    assert.equal(seen.ran[0][1], undefined);
    assert.match(seen.ran[1][1], /50.0 ms with waiting/);
  });

  it("does not blame the duration for a wait while the script loads", () => {
    const { clock, seen, answerAll, take } = rig();
    take(on(1));
    clock.advance(300);
    answerAll();
    assert.match(seen.ran[0][1], /^A message waited 300 ms for the script to load/);
  });

  it("refuses what is past its limit, and still ends a note whose note-off it refused", () => {
    const { seen, answerAll, take, played } = rig();
    for (let n = 1; n < MOST_WAITING; n++) take({ type: "clock" });
    take(on(1));
    assert.deepEqual(seen.failed, []);
    take(off(1));
    assert.match(seen.failed[0][0], /^5000 messages are already waiting/);
    answerAll();
    assert.deepEqual(played().slice(MOST_WAITING - 1), [
      [0x90, 13, 100],
      [0x80, 13, 0],
    ]);
  });

  it("gives up on a script that never loads, and tries again with a later message", () => {
    const { clock, seen, processes, answerAll, take, played } = rig();
    take(on(1));
    clock.advance(60_000);
    assert.match(seen.cannotRun[0][0], /still loading after 60 s/);
    take(on(2));
    assert.deepEqual([seen.failed.length, processes.length], [2, 1]);
    clock.advance(2000);
    take(on(3));
    answerAll();
    assert.deepEqual(played(), [[0x90, 15, 100]]);
  });

  it("stops restarting a script that keeps dying by itself, until a message comes", () => {
    const { processes, answerAll, take } = rig();
    for (let n = 0; n < 2; n++) {
      answerAll();
      processes.at(-1).events.ended("Crashed.");
    }
    assert.equal(processes.length, 2);
    take(on(1));
    assert.equal(processes.length, 3);
  });

  it("leaves nothing sounding, whatever is delayed, throws, crashes or hangs", () => {
    const step = fc.tuple(fc.constantFrom("key", "key", "answer", "answer", "throw", "crash", "wait"), fc.nat(3));
    forAll(fc.array(step, { maxLength: 60, size: "max" }), (steps) => {
      const { clock, processes, answer, answerAll, take, played } = rig();
      const down = new Set();
      for (const [what, n] of steps) {
        if (what === "key") take(down.delete(n) ? off(n) : (down.add(n), on(n)));
        else if (what === "wait") clock.advance(n * 700);
        else if (what === "crash") processes.at(-1).unread.length > 0 && processes.at(-1).events.ended("Crashed.");
        else answer({ delay: n, error: what === "throw" ? "Oops" : undefined });
      }
      for (const n of down) take(off(n));
      answerAll();
      assert.deepEqual(stuckNotes(played()), []);
    });
  });
});

describe("what a script prints", () => {
  it("is split into lines however it arrives, and long ones are cut", async () => {
    for (const size of [1, 2, 5, 100]) {
      const [stream, got, bytes] = [new PassThrough(), [], Buffer.from("é♪\n\n0123456789\nend")];
      onLines(stream, 4, (...line) => got.push(line));
      for (let at = 0; at < bytes.length; at += size) stream.write(bytes.subarray(at, at + size));
      await finished(stream.end());
      assert.deepEqual(got, [
        ["é♪", false],
        ["", false],
        ["0123", true],
        ["end", false],
      ]);
    }
  });

  it("is limited to 200 lines a second, and says so", () => {
    const [clock, logged] = [new VirtualClock(), []];
    const print = limitedLog(clock, (line) => logged.push(line));
    for (let n = 0; n < 1000; n++) print("again");
    clock.advance(1000);
    print("later");
    assert.match(logged.slice(199).join("|"), /^again\|The script printed over 200[^|]*\|later$/);
  });
});
