const assert = require("node:assert/strict");
const { checkMessage, decode, encode, SYSEX_LIMIT_BYTES } = require("../../../dist/lib/midi/message");
const { StreamParser } = require("../../../dist/lib/midi/stream-parser");
const { fc, forAll } = require("../../support/property");

function parse(...chunks) {
  const [messages, faults] = [[], []];
  const parser = new StreamParser(
    (bytes) => messages.push(bytes),
    ({ kind }) => faults.push(kind),
  );
  for (const chunk of chunks) parser.feed(chunk);
  return { messages, faults };
}

const hexOf = (text) =>
  parse(Buffer.from(text.replaceAll(" ", ""), "hex"))
    .messages.map((bytes) => Buffer.from(bytes).toString("hex"))
    .join(" ");

describe("the MIDI stream parser", () => {
  for (const [name, input, expected] of [
    ["follows running status", "90 3c 40 3e 40 3c 00", "903c40 903e40 903c00"],
    ["reads two-byte messages, with running status", "c0 05 06 d1 10", "c005 c006 d110"],
    ["lets real-time bytes through from inside a message", "90 f8 3c fe 40 3e f8 40", "f8 fe 903c40 f8 903e40"],
    ["reads SysEx around a real-time byte", "f0 01 f8 02 f7", "f8 f00102f7"],
    ["ends SysEx at any status byte", "f0 01 90 3c 40", "f001f7 903c40"],
    ["ends running status at a system message", "90 3c 40 f3 01 3e 40 f0 f7 3e 40", "903c40 f301 f0f7"],
    ["joins in mid-message", "3c 40 90 3e 40", "903e40"],
    ["joins in mid-SysEx", "01 02 f7 c0 01", "c001"],
    ["passes over undefined status bytes", "90 3c f9 40 f4 3c 40 f6", "903c40 f6"],
  ]) {
    it(name, () => assert.equal(hexOf(input), expected));
  }

  it("reports a message that another cuts short", () => {
    assert.deepEqual(parse([0x90, 60, 0x80, 60, 0]), { messages: [[0x80, 60, 0]], faults: ["cut-short"] });
  });

  it("takes SysEx up to the limit, and recovers from one past it", () => {
    assert.equal(parse([0xf0], Buffer.alloc(SYSEX_LIMIT_BYTES), [0xf7]).messages[0].length, SYSEX_LIMIT_BYTES + 2);
    const { messages, faults } = parse([0xf0], Buffer.alloc(SYSEX_LIMIT_BYTES + 1), [0xf7, 0xc0, 1]);
    assert.deepEqual(messages, [[0xc0, 1]]);
    assert.equal(faults[0], "too-long");
  });

  it("gives only valid messages from any bytes, however they are split", () => {
    forAll(fc.tuple(fc.uint8Array({ maxLength: 200, size: "max" }), fc.nat(200)), ([bytes, at]) => {
      const { messages } = parse(bytes);
      assert.deepEqual(parse(bytes.subarray(0, at), bytes.subarray(at)).messages, messages);
      for (const message of messages) assert.deepEqual(encode(checkMessage(decode(message))), message);
    });
  });

  it("recovers messages sent with running status and a clock after every byte", () => {
    const message = fc
      .tuple(fc.constantFrom(0x90, 0x91, 0xb0, 0xc0), fc.nat(127), fc.nat(127))
      .map((bytes) => bytes.slice(0, bytes[0] === 0xc0 ? 2 : 3));
    forAll(fc.array(message), (sent) => {
      const wire = sent.flatMap((bytes, i) => bytes.slice(bytes[0] === sent[i - 1]?.[0] ? 1 : 0));
      const { messages } = parse(wire.flatMap((byte) => [byte, 0xf8]));
      assert.deepEqual(
        messages.filter(([status]) => status !== 0xf8),
        sent,
      );
    });
  });
});
