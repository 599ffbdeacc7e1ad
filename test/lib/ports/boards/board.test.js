const assert = require("node:assert/strict");
const { setImmediate: turn } = require("node:timers/promises");
const { Board } = require("../../../../dist/lib/ports/boards/board");
const { VirtualClock } = require("../../../support/virtual-clock");

const GREETING = "tutti-bench version=1 board=mega2560\n";
const DONE = "done triggers=2 messages=2 late=0 stopped=0\n";

/** A link whose far end is the test. */
function scripted() {
  const clock = new VirtualClock();
  const far = { clock, written: "", closes: 0 };
  far.opening = Board.open(
    async (events) => {
      far.say = (text) => events.data(Buffer.from(text, "latin1"));
      far.pull = () => events.lost(new Error("Check its cable."));
      return { write: (bytes) => (far.written += Buffer.from(bytes)), close: async () => void far.closes++ };
    },
    clock,
    "The send board",
  );
  far.opening.catch(() => undefined);
  far.pass = async (ms) => {
    await turn();
    for (const endMs = clock.nowMs() + ms; clock.step(endMs);) await turn();
  };
  return far;
}

async function opened() {
  const far = scripted();
  far.say(GREETING);
  return { far, board: await far.opening };
}

describe("the board driver", () => {
  it("says nothing while the board resets, and takes a greeting after noise", async () => {
    const far = scripted();
    await far.pass(2900);
    far.say(`\xff\x00${GREETING}`);
    assert.deepEqual((await far.opening).firmware, { version: 1, board: "mega2560" });
    assert.deepEqual([far.written, far.clock.timers], ["", 0]);
  });

  it("stops and asks a board that was not reset", async () => {
    const far = scripted();
    far.say("....");
    await far.pass(3000);
    assert.equal(far.written, "#hello\n");
    far.say(DONE + GREETING);
    await far.opening;
  });

  for (const [said, brief, message] of [
    ["", "no answer", /^The send board does not answer/],
    ["Temperature: 21\n", "wrong sketch", /another sketch: it said "Temperature: 21"/],
    ["\xf0\x80", "wrong sketch", /it said "\?\?"/],
    ["tutti-bench version=2\n", "wrong firmware", /version "2", but this Tutti needs version 1/],
  ]) {
    it(`reports ${brief} for ${JSON.stringify(said)}, and frees the port`, async () => {
      const far = scripted();
      far.say(said);
      await far.pass(6000);
      await assert.rejects(far.opening, { brief, message });
      assert.deepEqual([far.closes, far.clock.timers], [1, 0]);
    });
  }

  it("shows progress, waits as long as the interval, and gives the counts", async () => {
    const { far, board } = await opened();
    const progress = [];
    const run = board.run({ count: 2, intervalMs: 30_000 }, (...step) => progress.push(step.join("/")));
    far.say(`${GREETING}started\n.`);
    await assert.rejects(board.listen({}), { brief: "busy" });
    await far.pass(32_900);
    far.say(`.${DONE}`);
    assert.deepEqual(await run, { triggers: 2, messages: 2, late: 0, stopped: false });
    assert.deepEqual([progress, far.clock.timers], [["1/2", "2/2"], 0]);
  });

  it("does not take a stalled event loop for silence", async () => {
    const { far, board } = await opened();
    const run = board.run({});
    far.clock.stall(60_000);
    far.clock.advance(0);
    far.say(`started\n${DONE}`);
    await run;
  });

  for (const [brief, upset] of Object.entries({
    "no answer": (far) => far.pass(3005),
    unplugged: (far) => far.pull(),
    "board restarted": (far) => far.say(GREETING),
    "garbled answer": (far) => far.say("done trig?ers=2\n"),
  })) {
    it(`ends a run with "${brief}", and stays failed`, async () => {
      const { far, board } = await opened();
      const rejected = assert.rejects(board.run({}), { brief });
      far.say("started\n..");
      await upset(far);
      await rejected;
      await assert.rejects(board.run({}), { brief });
      await board.close();
      assert.deepEqual([far.closes, far.clock.timers], [1, 0]);
    });
  }

  it("is still usable after a refusal, bad settings or a fault in showing progress", async () => {
    const { far, board } = await opened();
    await assert.rejects(board.run({ note: 200 }), /The note must be/);
    const refused = board.sendBytes({ bytes: [0xf8], output: "software-serial" });
    far.say("refused reason=no-software-serial\n");
    await assert.rejects(refused, /has no software serial/);
    const run = board.run({}, () => assert.fail());
    far.say(`started\n..${DONE}`);
    await run;
  });

  it("listens for as long as it takes, but not for ever for a stop", async () => {
    const { far, board } = await opened();
    const starting = board.listen({});
    far.say("started\n");
    const listening = await starting;
    await far.pass(1e7);
    const rejected = assert.rejects(listening.stop(), { brief: "no answer" });
    await far.pass(3000);
    await rejected;
  });

  it("stops a run before it closes", async () => {
    const { far, board } = await opened();
    const run = board.run({});
    const closing = board.close();
    assert.deepEqual([far.written.at(-1), far.closes], ["#", 0]);
    far.say("started\ndone triggers=0 messages=0 late=0 stopped=1\n");
    await closing;
    assert.deepEqual([(await run).stopped, far.closes], [true, 1]);
  });
});
