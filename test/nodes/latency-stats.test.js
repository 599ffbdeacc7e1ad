const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { upTo } = require("../../dist/lib/base/numbers");
const { assertFigures, csvOf, experiment } = require("../support/statistics");
const { CATCH, caught, virtualFlows } = require("../support/virtual-flow");

const pairs = (total) => ({ type: "pairs", firstEvent: 1, timeMs: total.map((_, i) => 500 * i), measures: { total } });

describe("latency-stats", () => {
  const load = virtualFlows();
  let flow;
  const start = async (settings) => {
    flow = await load([
      { id: "stats", type: "latency-stats", ...settings, wires: [["out"]] },
      { id: "out", type: "helper" },
      ...CATCH,
    ]);
  };
  /** Sends the messages at once, and gives the latest result. */
  const burst = async (messages) => {
    for (const msg of messages) flow.node("stats").receive(msg);
    await flow.settle();
    await flow.finishWork();
    return flow.received("out").at(-1)?.payload;
  };
  const send = (...payloads) => burst(payloads.map((payload) => ({ payload })));
  const held = () => [...flow.received("out").at(-1).table.values];

  it("judges an array against 1 ms with no settings, and passes the rest of the message on", async () => {
    await start();
    const result = await burst([{ payload: [0.5, 0.7, 0.9], topic: "mine" }]);
    assertFigures(result, { n: 3, mean: 0.7, sd: 0.2, t: -1.5 * Math.sqrt(3), verdict: { pass: true } });
    assert.deepEqual([flow.received("out")[0].topic, flow.statuses.stats], ["mine", "pass: 0.700 ms"]);
  });

  it("takes settings as strings", async () => {
    await start({
      budget: "custom",
      limitMs: "5",
      jitterMs: "",
      sharePercent: "50",
      criterionMs: "4",
      running: "true",
      keepLast: "2",
    });
    assertFigures(await send([9], [4, 6]), { n: 2, t: 1, verdict: { pass: true } });
  });

  it("names a setting that is wrong", async () => {
    await start({ sharePercent: "lots" });
    assert.equal(await send([1]), undefined);
    assert.match(caught(flow).at(-1), /share within the budget/);
  });

  it("gives the same for rows, CSV text, a Buffer and a file", async () => {
    await start();
    const [rows, text] = [experiment(), csvOf(experiment())];
    writeFileSync(join(flow.folder, "take.csv"), text);
    await send(rows, text, Buffer.from(text));
    await burst([{ filename: "take.csv" }, { filename: join(flow.folder, "take.csv"), payload: 1.8e12 }]);
    const [first, ...others] = flow.received("out").map(({ payload }) => payload);
    assertFigures(first.mixedModel.logLik, 78.1557479);
    assert.deepEqual(others, [first, first, first, first]);
    assert.equal(flow.statuses.stats, "fail: 6 groups");
  });

  it("takes pairs with their misses, and says what is simulated", async () => {
    await start();
    const result = await burst([{ payload: pairs([0.4, null, 0.6]), simulated: true }]);
    assertFigures(result, { measure: "total", n: 2, missed: 1, simulated: true });
    assert.match(result.verdict.text, /^Simulated\. Fail/);
    assert.equal(flow.statuses.stats, "simulated: fail");
  });

  const MISTAKES = [
    [{ payload: true }, /must be pairs, numbers, rows or CSV text/],
    [{ payload: { send: { onsets: [1] } } }, /need 2 tracks, but onset-extract gave 1 track/],
    [{ payload: "latency\n1\nx" }, /Line 3: "x"/],
    [{ payload: 1.8e12 }, /timestamp/],
    [{ payload: [1], factors: "a" }, /msg\.factors must name/],
    [{ filename: "absent.csv" }, /no such file/],
  ];
  it("tells Catch nodes of each mistake, with its message, and carries on", async () => {
    await start();
    for (const [index, [msg, problem]] of MISTAKES.entries()) {
      await burst([{ ...msg, index }]);
      assert.match(caught(flow)[index], problem);
      assert.deepEqual([flow.received("caught")[index].index, flow.statuses.stats], [index, "failed"]);
    }
    assert.equal((await send([1, 3])).mean, 2);
  });

  it("drops cancelled work quietly, but not what follows the cancel", async () => {
    await start();
    await send([7, 8], 1, "cancel", 2);
    assert.deepEqual([flow.received("out").length, held(), caught(flow)], [1, [2], []]);
  });

  it("shows that it was cancelled", async () => {
    await start();
    await send(experiment(), "cancel");
    assert.deepEqual([flow.received("out"), flow.statuses.stats], [[], "cancelled"]);
  });

  describe("as a running stream", () => {
    it("adds single values and rows, but not arrays", async () => {
      await start();
      for (const payload of [1, "2,5", [50, 60], { latency: 3 }]) await send(payload);
      assert.deepEqual(held(), [1, 2.5, 3]);
    });

    it("keeps every value of a burst, in order, for one analysis", async () => {
      await start();
      await send(...upTo(5000));
      assert.deepEqual([held(), flow.received("out").length], [upTo(5000), 1]);
    });

    it("loses nothing that comes during an analysis", async () => {
      await start();
      for (const payload of upTo(200)) await flow.send("stats", { payload });
      await flow.finishWork();
      assert.deepEqual(held(), upTo(200));
    });

    it("starts again at a reset, even within a burst", async () => {
      await start();
      await send(1, 2, "reset", 3);
      assert.deepEqual(held(), [3]);
      await burst([{ reset: true }, { payload: 4 }]);
      assert.deepEqual(held(), [4]);
    });

    it("keeps the last values only", async () => {
      await start({ keepLast: 3 });
      await send(1, 2, 3, 4);
      await send(5);
      assert.deepEqual(held(), [3, 4, 5]);
    });

    it("is not spoilt by bad messages", async () => {
      await start({ running: true });
      await send(1, "latency\nx", null, 1e200, [2, 3]);
      await send(4);
      assert.deepEqual([held(), caught(flow).length], [[1, 2, 3, 4], 3]);
    });

    it("tells of every message that lacks the factor to group by", async () => {
      await start({ groupBy: "device" });
      await send(1, 2, 3);
      assert.deepEqual(caught(flow), upTo(3).fill('Cannot group by "device". The data has no factors.'));
    });

    it("takes each recording of a condition as its next trial, unless it says which it is", async () => {
      await start({ running: true });
      const takes = [{ device: "a" }, { device: "b" }, { device: "a" }, { device: "b", Trial: 2 }];
      const { groupedBy, anova } = await burst(takes.map((factors, i) => ({ payload: pairs([i * i, i]), factors })));
      assert.deepEqual([groupedBy, anova.trials, anova.trialsLeftOut], [["device"], 2, 0]);
    });
  });
});
