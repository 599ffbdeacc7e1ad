const assert = require("node:assert/strict");
const { checkMessage, decode, encode, MIDI_TYPES } = require("../../../dist/lib/midi/message");

const LITERALS = [
  [[0x90, 43, 100], { type: "noteon", channel: 1, note: 43, velocity: 100 }],
  [[0x8f, 127, 64], { type: "noteoff", channel: 16, note: 127, velocity: 64 }],
  [[0xa1, 60, 5], { type: "polyat", channel: 2, note: 60, pressure: 5 }],
  [[0xb9, 7, 99], { type: "controlchange", channel: 10, controller: 7, value: 99 }],
  [[0xc2, 33], { type: "programchange", channel: 3, program: 33 }],
  [[0xd0, 8], { type: "channelat", channel: 1, pressure: 8 }],
  [[0xe0, 0, 0x40], { type: "pitchbend", channel: 1, value: 0 }],
  [[0xe0, 0, 0], { type: "pitchbend", channel: 1, value: -8192 }],
  [[0xe0, 0x7f, 0x7f], { type: "pitchbend", channel: 1, value: 8191 }],
  [[0xf0, 0x7e, 1, 0xf7], { type: "sysex", data: [0x7e, 1] }],
  [[0xf1, 0x23], { type: "timecode", value: 0x23 }],
  [[0xf2, 1, 2], { type: "songposition", position: 257 }],
  [[0xf3, 4], { type: "songselect", song: 4 }],
  [[0xf6], { type: "tunerequest" }],
  [[0xf8], { type: "clock" }],
  [[0xfa], { type: "start" }],
  [[0xfb], { type: "continue" }],
  [[0xfc], { type: "stop" }],
  [[0xfe], { type: "activesensing" }],
  [[0xff], { type: "reset" }],
];

describe("MIDI messages", () => {
  it("encodes, decodes and accepts every type", () => {
    assert.deepEqual(new Set(LITERALS.map(([, { type }]) => type)), new Set(MIDI_TYPES));
    for (const [bytes, message] of LITERALS) {
      assert.deepEqual(decode(bytes), message);
      assert.deepEqual(encode(message), bytes);
      assert.deepEqual(checkMessage(message), message);
    }
  });

  it("takes numbers as strings, a note-off with no velocity, and SysEx with its frame", () => {
    assert.deepEqual(encode(checkMessage({ type: "noteoff", channel: "2", note: "60" })), [0x81, 60, 0]);
    assert.deepEqual(checkMessage({ type: "sysex", data: Buffer.from([0xf0, 1, 0xf7]) }).data, [1]);
  });

  it("names the field that is wrong", () => {
    const note = { type: "noteon", channel: 1, note: 43, velocity: 100 };
    for (const [change, expected] of [
      [{ channel: 0 }, /channel of a noteon must be a whole number from 1 to 16, but it is 0/],
      [{ channel: 17 }, /channel/],
      [{ note: 128 }, /note of a noteon .* 0 to 127/],
      [{ note: 4.5 }, /it is 4.5/],
      [{ velocity: undefined }, /velocity .* missing/],
      [{ velocity: "" }, /velocity/],
      [{ type: "constructor" }, /type is "constructor"/],
      [{ type: "sysex", data: [200] }, /data of a sysex/],
    ]) {
      assert.throws(() => checkMessage({ ...note, ...change }), expected);
    }
  });
});
