const assert = require("node:assert/strict");
const { readMidi, withMidi } = require("../../../dist/lib/midi/forms");
const { off, on } = require("../../support/midi");

describe("the forms of a MIDI message", () => {
  const midi = { type: "noteon", channel: 1, data: [43, 100] };

  it("reads an object, bytes, a Buffer and hex however it is typed", () => {
    const bytes = [0x90, 43, 100];
    for (const payload of [on(43), bytes, Buffer.from(bytes), "90 2B 64", "902b64", " 0x90, 0x2B, 0x64\n"]) {
      assert.deepEqual(readMidi({ payload }), [on(43)]);
    }
  });

  it("reads node-red-contrib-midi's shape, whose payload has no status byte", () => {
    for (const payload of [[43, 100], undefined, 1_700_000_000_000])
      assert.deepEqual(readMidi({ payload, midi }), [on(43)]);
    assert.deepEqual(readMidi({ payload: [], midi: { raw: [0xf8], data: [] } }), [{ type: "clock" }]);
  });

  it("lets the payload overrule msg.midi", () => {
    assert.deepEqual(readMidi({ payload: on(50), midi }), [on(50)]);
    assert.deepEqual(readMidi({ payload: [0x90, 50, 100], midi }), [on(50)]);
  });

  it("reads several messages from one list of bytes", () => {
    assert.deepEqual(readMidi({ payload: "90 2B 64 2D 64 80 2B 00" }), [on(43), on(45), off(43)]);
  });

  it("says what is wrong with anything else", () => {
    for (const [payload, expected] of [
      ["hello", /"hello", which is not a MIDI message/],
      [undefined, /missing/],
      [{ note: 43 }, /an object/],
      [[], /no bytes/],
      [[0x90, 43], /cut short/],
      [[43, 100], /Byte 2B does not belong/],
      [[0x90, 300, 1], /not 300/],
      [[0xf0, 1], /cut short/],
      [Buffer.alloc(2 ** 21), /limit of 1 MB/],
    ]) {
      assert.throws(() => readMidi({ payload }), expected);
    }
  });

  it("keeps msg.midi in step with a new payload", () => {
    const msg = withMidi({ midi: { ...midi, deltaTime: 1 }, topic: "kept" }, on(50, 2));
    assert.deepEqual(msg.midi, { type: "noteon", channel: 2, data: [50, 100], raw: [0x91, 50, 100], deltaTime: 1 });
    assert.equal(msg.topic, "kept");
  });
});
