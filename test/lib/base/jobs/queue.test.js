const assert = require("node:assert/strict");
const { MOST_WAITING, TaskQueue } = require("../../../../dist/lib/base/jobs/queue");
const { runJob } = require("../../../../dist/lib/app/jobs/run");
const { readRig } = require("../../../../dist/lib/sim/audio/rigs");
const { join } = require("node:path");
const { scratchFolder } = require("../../../support/scratch");

const untilAborted = (signal) =>
  new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));

describe("a task queue", () => {
  it("runs tasks in turn, also after one has failed", async () => {
    const [queue, log] = [new TaskQueue(), []];
    const task = (name) => async () => {
      log.push(`${name} begins`);
      await new Promise(setImmediate);
      log.push(`${name} ends`);
      if (name === "a") throw new Error("a failed");
    };
    const results = await Promise.allSettled([queue.add(task("a")), queue.add(task("b"))]);
    assert.deepEqual(log, ["a begins", "a ends", "b begins", "b ends"]);
    assert.deepEqual(
      results.map(({ status }) => status),
      ["rejected", "fulfilled"],
    );
  });

  it("refuses more than its limit, and cancels all that wait", async () => {
    const queue = new TaskQueue();
    const waiting = Promise.allSettled(Array.from({ length: MOST_WAITING }, () => queue.add(untilAborted)));
    await assert.rejects(queue.add(untilAborted), /1000 messages are already waiting/);
    await queue.cancel(new Error("enough"));
    assert.deepEqual(new Set((await waiting).map(({ reason }) => reason.message)), new Set(["enough"]));
    assert.equal(queue.size, 0);
  });
});

describe("a job", () => {
  const take = (until) => ({ rig: readRig("pad", {}), plan: { path: join(scratchFolder(), "take.wav"), until } });

  it("tells its progress, ends when it is aborted, and leaves the next job unharmed", async () => {
    const controller = new AbortController();
    const progress = () => controller.abort(new Error("enough"));
    await assert.rejects(runJob("simulate", take(1_800_000), { signal: controller.signal, progress }), /enough/);
    const short = take(250);
    await runJob("simulate", short);
    assert.equal((await runJob("open", { files: [short.plan.path] })).durationMs, 250);
  });
});
