const assert = require("node:assert/strict");
const { LINE_LIMIT_CHARS, LineReader } = require("../../../../dist/lib/ports/boards/line-reader");
const { parseGreeting, parseReply, sendCommand, sendCounts } = require("../../../../dist/lib/ports/boards/protocol");
const { bytesSettings, readSettings, sendSettings } = require("../../../../dist/lib/ports/boards/settings");
const { parse, problemWith } = require("../../../../dist/lib/base/schema");
const { poweredBench } = require("../../../support/bench");
const { fc, forAll } = require("../../../support/property");

function read(chunks) {
  const heard = [];
  const reader = new LineReader(
    (line) => heard.push(line),
    (count) => heard.push(...Array(count).fill("tick")),
  );
  for (const chunk of chunks) reader.feed(Buffer.from(chunk));
  return heard;
}

describe("a board's lines", () => {
  it("are told from the ticks before them", () => {
    assert.deepEqual(read(["started\r\n.", ".done a=1.5\n"]), ["started", "tick", "tick", "done a=1.5"]);
  });

  it("are cut at the limit, and the next is whole", () => {
    assert.deepEqual(read(["x".repeat(9000), "..\nnext\n"]), ["x".repeat(LINE_LIMIT_CHARS), "next"]);
  });

  it("are printable and the same however the bytes are split", () => {
    const byte = fc.oneof({ arbitrary: fc.nat(255), weight: 30 }, fc.constant(0x2e));
    forAll(fc.array(fc.array(byte, { maxLength: 400, size: "max" })), (chunks) => {
      const heard = read(chunks);
      assert.deepEqual(heard, read([chunks.flat()]));
      for (const line of heard) assert.match(line, /^[ -~]{1,256}$/);
    });
  });

  it("give counts only when all are there", () => {
    const counts = sendCounts(parseReply("done triggers=4 messages=5 late=0 stopped=1 newer=9"));
    assert.deepEqual(counts, { triggers: 4, messages: 5, late: 0, stopped: true });
    assert.equal(sendCounts(parseReply("done triggers=4 messages=5 late=? stopped=1")), undefined);
    forAll(fc.string(), (line) => assert.equal(sendCounts(parseReply(line)) ?? parseGreeting(line), undefined));
  });
});

describe("a board's settings", () => {
  it("take defaults, and numbers as text", () => {
    assert.deepEqual(parse(readSettings, { baud: "62500" }), {
      baud: 62_500,
      method: "single-byte",
      triggers: "every-message",
    });
    assert.doesNotMatch(sendCommand(parse(sendSettings, { program: "" })), /program/);
    assert.match(sendCommand(parse(sendSettings, { program: "0", intervalMs: "1.5" })), / program=0 .*interval=1500 /);
  });

  it("say what is wrong", () => {
    assert.equal(
      problemWith(sendSettings, { baud: 15_625, intervalMs: 1 }),
      "The interval is 1 ms, but a message needs 1.984 ms at 15625 baud. Lengthen the interval or raise the baud rate.",
    );
    assert.match(problemWith(sendSettings, { count: 3 }), /Make it even/);
    assert.match(problemWith(sendSettings, { triggers: "note-ons", intervalMs: 20 }), /a note lasts 20 ms/);
    assert.match(problemWith(sendSettings, { program: 128 }), /^The program must be/);
    assert.match(problemWith(bytesSettings, { bytes: [] }), /list of 1 to 32/);
  });

  it("are accepted exactly when the firmware accepts them", () => {
    const { ask } = poweredBench();
    const durationMs = fc.oneof(fc.integer({ min: 100, max: 7000 }), fc.constantFrom(991, 992, 1984, 6e7));
    const settings = fc.record({
      baud: fc.constantFrom(9600, 31_250, 46_875, 125_000),
      output: fc.constantFrom("uart", "software-serial"),
      triggers: fc.constantFrom("every-message", "note-ons"),
      count: fc.constantFrom(1, 2, 1_000_000),
      intervalMs: durationMs.map((us) => us / 1000),
      lengthMs: durationMs.map((us) => us / 1000),
    });
    forAll(settings, (some) => {
      const all = { channel: 16, note: 127, velocity: 127, program: 127, settleMs: 60_000, ...some };
      assert.equal(ask("send", `${sendCommand(all)}#`).startsWith("started"), !problemWith(sendSettings, all));
    });
  });
});
