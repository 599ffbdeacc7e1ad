const assert = require("node:assert/strict");
const { DueQueue } = require("../../../../dist/lib/base/time/due-queue");
const { Schedule } = require("../../../../dist/lib/base/time/schedule");
const { fc, forAll } = require("../../../support/property");
const { VirtualClock } = require("../../../support/virtual-clock");

describe("the due-time queue", () => {
  it("runs work at its time, in order, first come first served, unless it is cancelled", () => {
    forAll(fc.array(fc.record({ afterMs: fc.nat(20), cancelled: fc.boolean() }), { size: "large" }), (jobs) => {
      const clock = new VirtualClock();
      const [queue, startMs, ran] = [new DueQueue(clock), clock.nowMs(), []];
      const cancels = jobs.map(({ afterMs }, id) =>
        queue.add(startMs + afterMs, () => ran.push([id, clock.nowMs() - startMs])),
      );
      jobs.forEach(({ cancelled }, id) => cancelled && cancels[id]());
      const expected = jobs
        .flatMap(({ afterMs, cancelled }, id) => (cancelled ? [] : [[id, afterMs]]))
        .sort((a, b) => a[1] - b[1]);
      assert.equal(queue.size, expected.length);
      assert.equal(clock.timers, Math.min(1, expected.length));
      clock.advance(20);
      assert.deepEqual(ran, expected);
      assert.equal(queue.size + clock.timers, 0);
    });
  });

  it("carries on after work that throws", () => {
    const clock = new VirtualClock();
    const queue = new DueQueue(clock);
    queue.add(clock.nowMs(), () => assert.fail("on purpose"));
    queue.add(clock.nowMs(), () => {});
    assert.throws(() => clock.advance(0), /on purpose/);
    clock.advance(0);
    assert.equal(queue.size, 0);
  });
});

describe("a schedule", () => {
  it("clears and replaces only its own work", () => {
    const clock = new VirtualClock();
    const queue = new DueQueue(clock);
    const [one, two, three] = [new Schedule(queue), new Schedule(queue), new Schedule(queue)];
    const ran = [];
    const add = (schedule, name, afterMs, cues) => schedule.add(clock.nowMs() + afterMs, () => ran.push(name), cues);
    add(one, "replaced", 5, { cue: "a" });
    add(one, "its echo", 6, { cue: "a" });
    add(two, "another's", 5, { cue: "a" });
    add(one, "replacement", 1, { replaces: "a" });
    add(three, "cleared", 1);
    three.clear();
    clock.advance(10);
    assert.deepEqual(ran, ["replacement", "another's"]);
  });
});
