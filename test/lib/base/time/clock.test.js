const assert = require("node:assert/strict");
const { eventLoopClock } = require("../../../../dist/lib/base/time/clock");
const { preciseClock } = require("../../../../dist/lib/base/time/precise-clock");

for (const [name, clock] of Object.entries({ eventLoopClock, preciseClock })) {
  describe(name, () => {
    const wait = (atMs) => new Promise((resolve) => clock.setTimer(atMs, () => resolve(clock.nowMs())));

    it("never fires early", async () => {
      for (const afterMs of [-5, 0.1, 0.9, 1.5, 2.5, 4.2]) {
        const atMs = clock.nowMs() + afterMs;
        assert.ok((await wait(atMs)) >= atMs);
      }
    });

    it("fires neither from inside the call nor once cancelled", async () => {
      const fired = [];
      for (const afterMs of [-1, 1, 4]) clock.setTimer(clock.nowMs() + afterMs, () => fired.push(afterMs))();
      await wait(clock.nowMs() + 10);
      assert.deepEqual(fired, []);
    });
  });
}
