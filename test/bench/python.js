/** A note's round trip through a script, beside a line's through a Python that only echoes it. */
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { tmpdir } = require("node:os");
const { startProcess } = require("../../dist/lib/play/python/process");
const { PythonFunction } = require("../../dist/lib/play/python/python-function");
const { findProgram } = require("../../dist/lib/play/python/script");
const { eventLoopClock: clock } = require("../../dist/lib/base/time/clock");

const ROUNDS = 40;
const TRIPS_A_ROUND = 500;
const TARGET_RATIO = 3;
const ECHO = "import os\nwhile line := os.read(0, 4096): os.write(1, line)";

const noteOf = (number) => ({ type: number % 2 ? "noteoff" : "noteon", channel: 1, note: 43, velocity: 100 });

function bareEcho() {
  // In a session of its own, as the bridge is, because Linux shares out the cores by session.
  const child = spawn("python3", ["-c", ECHO], { detached: true, stdio: ["pipe", "pipe", "inherit"] });
  const line = `${JSON.stringify(noteOf(0))}\n`;
  let back;
  child.stdout.on("data", () => back());
  return {
    trip: () => new Promise((resolve) => ((back = resolve), child.stdin.write(line))),
    close: () => (child.stdin.end(), once(child, "exit")),
  };
}

/** All that the node does between a message coming in and its result being handed on. */
function through(code) {
  const find = () => findProgram({ code, file: "", python: "", folder: "" }, tmpdir());
  const nothing = () => {};
  const fail = (why) => {
    throw new Error(why);
  };
  let back;
  const script = new PythonFunction(
    { durationMs: 10, clock, runner: { findProgram: find, startProcess, clock, hangMs: 2010 } },
    {
      pass: () => back(),
      ran: nothing,
      loading: nothing,
      ready: nothing,
      print: fail,
      cannotRun: fail,
      failed: fail,
      lost: fail,
    },
  );
  return {
    trip: (number) => new Promise((resolve) => ((back = resolve), script.take({ payload: noteOf(number) }, nothing))),
    close: () => script.close(),
  };
}

module.exports = async (verdict) => {
  const peers = {
    "bare pipe echo": bareEcho(),
    call: through("def call(i, c, n, v):\n    return i, c, n + 12, v, 0.0"),
    on_message: through("def on_message(msg):\n    msg['payload']['note'] += 12\n    return msg"),
  };
  const times = Object.fromEntries(Object.keys(peers).map((name) => [name, []]));
  // They take turns, so that a busy moment falls on all alike. The first round warms up.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [name, { trip }] of Object.entries(peers)) {
      for (let number = 0; number < TRIPS_A_ROUND; number++) {
        const startMs = clock.nowMs();
        await trip(number);
        if (round > 0) times[name].push(clock.nowMs() - startMs);
      }
    }
  }
  await Promise.all(Object.values(peers).map(({ close }) => close()));

  const microsAt = (name, share) => 1000 * times[name].sort((a, b) => a - b)[Math.floor(share * times[name].length)];
  console.log(`\nPython round trips, ${ROUNDS * TRIPS_A_ROUND} of each, in µs`);
  console.table(
    Object.keys(peers).map((name) => ({
      name,
      median: microsAt(name, 0.5).toFixed(1),
      p99: microsAt(name, 0.99).toFixed(1),
    })),
  );
  for (const name of ["call", "on_message"]) {
    const ratio = microsAt(name, 0.5) / microsAt("bare pipe echo", 0.5);
    verdict(
      ratio <= TARGET_RATIO,
      `${name} takes ${ratio.toFixed(2)} times the echo's median (at most ${TARGET_RATIO})`,
    );
  }
};
