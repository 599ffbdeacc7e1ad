const assert = require("node:assert/strict");
const { seededUniform } = require("../../../../dist/lib/base/random");
const { ClockEstimator } = require("../../../../dist/lib/ports/mqtt/clock-estimator");
const { DueOrder } = require("../../../../dist/lib/ports/mqtt/due-order");
const { mqttTransports } = require("../../../../dist/lib/ports/mqtt/transport");
const { fc, forAll } = require("../../../support/property");
const { VirtualClock } = require("../../../support/virtual-clock");
const { skewedClock, VirtualNetwork } = require("../../../support/virtual-network");

const HOUR_MS = 3_600_000;
const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

/** Ten trips a second. Gives the estimate's error after each. */
function follow(estimator, { fromS = 0, toS, theirMs, thereMs, backMs = thereMs }) {
  const errorsMs = [];
  for (let sentMs = 1e6 + fromS * 1000; sentMs < 1e6 + toS * 1000; sentMs += 100) {
    const arrivedMs = sentMs + thereMs();
    estimator.add(sentMs, theirMs(arrivedMs), arrivedMs + backMs());
    errorsMs.push(Math.abs(estimator.toLocalMs(theirMs(sentMs + 500)) - sentMs - 500));
  }
  return errorsMs;
}

const jittery = (seed) => {
  const random = seededUniform(seed);
  return () => 2 + 28 * random();
};

describe("the estimate of another clock", () => {
  it("is exact on a steady link, with its drift", () => {
    const estimator = new ClockEstimator();
    const errorsMs = follow(estimator, { toS: 60, theirMs: (ms) => ms * 1.00005 - 7 * HOUR_MS, thereMs: () => 3 });
    assert.ok(errorsMs.at(-1) < 0.01, String(errorsMs.at(-1)));
    assert.ok(Math.abs(estimator.drift - 50e-6) < 1e-6);
  });

  it("admits to the error of a link that is slower one way", () => {
    const estimator = new ClockEstimator();
    const errorsMs = follow(estimator, { toS: 20, theirMs: (ms) => ms + 5, thereMs: () => 9, backMs: () => 1 });
    assert.ok(Math.abs(errorsMs.at(-1) - 4) < 0.01);
    assert.ok(estimator.uncertaintyMs >= 4 && estimator.uncertaintyMs < 5.2);
  });

  it("is not moved by a minute in which one way is jammed", () => {
    const [estimator, thereMs, theirMs] = [new ClockEstimator(), jittery(1), (ms) => ms * 0.99995];
    follow(estimator, { toS: 120, theirMs, thereMs });
    const jam = { fromS: 120, toS: 180, theirMs, thereMs: () => 10 * thereMs(), backMs: thereMs };
    assert.ok(Math.max(...follow(estimator, jam)) < 1);
  });

  it("follows a time service that changes a clock's rate by 500 ppm", () => {
    const theirMs = (ms) => ms + Math.max(0, ms - 1.3e6) * 500e-6;
    const runs = [2, 7919, 55_555, 123_457].map((seed) =>
      follow(new ClockEstimator(), { toS: 600, theirMs, thereMs: jittery(seed) }).slice(3000),
    );
    assert.ok(percentile(runs.flat(), 0.95) < 2, String(percentile(runs.flat(), 0.95)));
    assert.ok(runs.every((errorsMs) => errorsMs.at(-1) < 0.3));
  });

  it("is steady when a busy computer adds delays of its own to the link's", () => {
    const errorsMs = [1, 2, 3, 4, 5, 6, 7, 8].flatMap((seed) => {
      const [link, random] = [jittery(seed * 7919), seededUniform(seed * 104_729)];
      const thereMs = () => link() - 1.5 * Math.log(1 - random());
      return follow(new ClockEstimator(), { toS: 60, theirMs: (ms) => ms * 1.00005, thereMs }).slice(100);
    });
    assert.ok(percentile(errorsMs, 0.95) < 1, String(percentile(errorsMs, 0.95)));
  });

  it("starts again when a clock jumps", () => {
    const [estimator, thereMs] = [new ClockEstimator(), jittery(3)];
    follow(estimator, { toS: 30, theirMs: (ms) => ms, thereMs });
    const errorsMs = follow(estimator, { fromS: 30, toS: 40, theirMs: (ms) => ms - HOUR_MS, thereMs });
    assert.equal(estimator.trips, 100);
    assert.ok(errorsMs.at(-1) < 1);
  });

  it("never reorders messages, however it moves", () => {
    const message = fc.tuple(fc.integer({ min: 0, max: 30 }), fc.double({ min: -5, max: 5, noNaN: true }));
    forAll(fc.array(message, { maxLength: 25 }), (messages) => {
      const order = new DueOrder();
      const placed = messages.map(([theirMs, errorMs]) => [theirMs, order.place(theirMs, 1000 + theirMs + errorMs)]);
      for (const [theirMs, localMs] of placed) {
        assert.ok(Math.abs(localMs - 1000 - theirMs) < 5.01);
        for (const other of placed) assert.equal(Math.sign(localMs - other[1]), Math.sign(theirMs - other[0]));
      }
    });
  });
});

/** Plays eight notes a second to two far ends, from the moment that both are open. Gives how far apart each fell. */
async function playToTwo(delayMs, seconds) {
  const clock = new VirtualClock();
  const network = Object.assign(new VirtualNetwork(clock), { delayMs });
  const robots = [];
  for (const [index, farClock] of [skewedClock(clock, 5 * HOUR_MS, 50), skewedClock(clock, -HOUR_MS, -50)].entries()) {
    const port = { kind: "mqtt", address: `mqtt://127.0.0.1/robot${index}` };
    const robot = { soundsMs: [], beyondClaim: 0 };
    await mqttTransports(farClock, network.connect)(port, "in", {
      report({ event, timing, uncertaintyMs, reason }) {
        if (event === "clock") robot.uncertaintyMs = uncertaintyMs;
        else {
          assert.equal(event, "input", reason);
          robot.soundsMs.push(farClock.toTrueMs(timing.due));
          robot.beyondClaim +=
            Math.abs(robot.soundsMs.at(-1) - duesMs[robot.soundsMs.length - 1]) > robot.uncertaintyMs;
        }
      },
    });
    const change = ({ state }) => (robot.isOpen = state === "open");
    robots.push(Object.assign(robot, await mqttTransports(clock, network.connect)(port, "out", { change })));
  }
  const duesMs = [];
  for (let waits = 0; waits < 200 && !robots.every(({ isOpen }) => isOpen); waits++) clock.advance(10);
  while (duesMs.length < 8 * seconds) {
    const dueMs = clock.nowMs() + 150;
    duesMs.push(dueMs);
    for (const robot of robots) robot.early.send(robot, { bytes: [0x90, 60, 100], originMs: dueMs, dueMs });
    clock.advance(125);
  }
  for (const { soundsMs, beyondClaim } of robots) assert.deepEqual([soundsMs.length, beyondClaim], [duesMs.length, 0]);
  return duesMs.map((_, note) => Math.abs(robots[0].soundsMs[note] - robots[1].soundsMs[note]));
}

describe("two robots, on clocks that differ from the sender's by hours and by 50 ppm each way", function () {
  this.timeout(60_000);

  it("stay within 2 ms for five minutes, through 2 to 30 ms of delay each way", async () => {
    const apartMs = await playToTwo(jittery(4), 300);
    assert.ok(percentile(apartMs, 0.95) < 2, String(percentile(apartMs, 0.95)));
  });

  it("are within 2 ms from their first ten seconds", async () => {
    const apartMs = [];
    for (let seed = 0; seed < 10; seed++) apartMs.push(...(await playToTwo(jittery(seed * 7919), 10)));
    assert.ok(percentile(apartMs, 0.95) < 2, String(percentile(apartMs, 0.95)));
  });
});
