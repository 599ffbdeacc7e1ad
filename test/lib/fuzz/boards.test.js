const assert = require("node:assert/strict");
const { setImmediate: turn } = require("node:timers/promises");
const { Board } = require("../../../dist/lib/ports/boards/board");
const { BoardError } = require("../../../dist/lib/ports/boards/errors");
const { budget, fuzz, inPieces } = require("../../support/fuzz");
const { VirtualClock } = require("../../support/virtual-clock");

const GREETING = "tutti-bench version=1 board=mega2560\r\n";
const words = ["\n", ".", "=", " ", "started\n", "done ", "refused reason=", GREETING, "9".repeat(30), "x".repeat(300)];

/** Has a board say `bytes` once `act` has begun, and then nothing. Its driver must end by itself. */
async function converse(bytes, below, act) {
  const clock = new VirtualClock();
  let [say, closes, ended] = [undefined, 0, undefined];
  const opening = Board.open(async (events) => {
    say = events.data;
    return { write() {}, close: async () => void closes++ };
  }, clock);
  if (act) say(Buffer.from(GREETING));
  const board = act && (await opening);
  (act ? act(board) : opening).then(
    (result) => (ended = { result }),
    (error) => (ended = { error }),
  );
  for (const piece of inPieces(bytes, below)) say(piece);
  const spend = budget(10, "waits");
  for (await turn(); !ended; await turn()) {
    spend();
    clock.step(clock.nowMs() + 60_000);
  }
  await (board ?? ended.result)?.close();
  assert.deepEqual([closes, clock.timers], [1, 0]);
  if (!ended.error) return ended.result;
  if (!(ended.error instanceof BoardError)) throw ended.error;
  assert.match(ended.error.message, /^The board [ -~…]{10,300}$/);
  return undefined;
}

describe("a board's mutated answers", () => {
  const options = (...texts) => ({
    seeds: texts.map((text) => Buffer.from(text)),
    words,
    runs: 1500,
    outcomes: ["understood", "refused"],
  });

  fuzz(
    "to being opened give its firmware, or an error that frees the port",
    options(GREETING, `..done a=1\n${GREETING}`),
    async (bytes, below) => {
      const board = await converse(bytes, below);
      if (board) assert.match(`${board.firmware.version} ${board.firmware.board}`, /^1 [!-~]{0,256}$/);
      return board ? "understood" : "refused";
    },
  );

  const listen = async (board) => (await board.listen({})).stop();
  for (const [what, act, done] of [
    ["a run", (board) => board.run({}), "triggers=4 messages=5 late=0 stopped=0"],
    [
      "listening",
      listen,
      "triggers=4 falseTriggers=0 noteOns=2 noteOffs=2 others=0 realTimeBytes=9 strayBytes=0 cutShort=0",
    ],
  ]) {
    fuzz(
      `to ${what} give whole counts, or an error`,
      options(`started\r\n....done ${done}\r\n`),
      async (bytes, below) => {
        const counts = await converse(bytes, below, act);
        for (const count of Object.values(counts ?? {})) assert.ok(Number.isSafeInteger(Number(count)) && count >= 0);
        return counts ? "understood" : "refused";
      },
    );
  }
});
