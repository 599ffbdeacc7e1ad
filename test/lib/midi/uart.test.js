const assert = require("node:assert/strict");
const { decodeUart, toBits, toEdges } = require("../../../dist/lib/midi/uart");
const { fc, forAll } = require("../../support/property");

const low = (fromMs, toMs) => [
  { atMs: fromMs, high: false },
  { atMs: toMs, high: true },
];
const kinds = ({ faults }) => faults.map(({ kind }) => kind);

describe("MIDI as UART", () => {
  it("frames each byte with the lowest bit first, at 32 µs a bit", () => {
    const bits = toBits([0x90, 0x3c, 0x7f]);
    assert.equal(bits.map(({ high }) => Number(high)).join(""), "0000010011" + "0001111001" + "0111111101");
    assert.deepEqual(bits[1], { role: "data", place: 0, high: false, byteIndex: 0, startMs: 0.032, endMs: 0.064 });
    assert.deepEqual([bits[10].role, bits[29].role, bits[29].endMs], ["start", "stop", 0.96]);
  });

  it("decodes any bytes from a sender that is up to 3% off", () => {
    forAll(fc.tuple(fc.array(fc.nat(255)), fc.integer({ min: 30_313, max: 32_187 })), ([bytes, baud]) => {
      const decoded = decodeUart(toEdges(bytes, baud, 5)).bytes.map(({ byte }) => byte);
      assert.deepEqual(decoded, bytes);
    });
  });

  it("times messages through running status and real-time bytes", () => {
    const { messages, faults } = decodeUart(toEdges([0x90, 60, 0xf8, 127, 62, 0], 10_000, 1), 10_000);
    const seen = messages.map(({ bytes, startMs, endMs }) => `${bytes} at ${startMs}-${endMs}`);
    assert.deepEqual([seen, faults], [["248 at 3-4", "144,60,127 at 1-5", "144,62,0 at 5-7"], []]);
    assert.deepEqual(messages[1].message, { type: "noteon", channel: 1, note: 60, velocity: 127 });
  });

  it("names what is wrong with a line", () => {
    const lowStop = decodeUart([...low(1, 1.032), ...low(1.064, 1.33)]);
    assert.match(lowStop.faults[0].text, /^Framing error: the byte at 1\.000 ms has a low stop bit/);
    assert.deepEqual(kinds(decodeUart(low(1, 3))), ["break"]);
    assert.deepEqual(kinds(decodeUart(low(1, 1.005))), ["glitch"]);
    assert.deepEqual(kinds(decodeUart(low(1, 1.032), 31_250, 1.1)), ["cut-off"]);
    assert.deepEqual(kinds(decodeUart(toEdges([5, 0x90, 60]))), ["stray", "cut-short"]);
    assert.ok(kinds(decodeUart(toEdges([0x90, 0x3c, 0x7f], 15_625))).some((kind) => /framing|break/.test(kind)));
  });

  it("does not build a message across a lost byte", () => {
    const line = decodeUart([...toEdges([0x90, 60]), ...low(1, 2), ...toEdges([61, 0x80, 60, 0], 31_250, 3)]);
    assert.deepEqual([line.messages.map(({ bytes }) => bytes), kinds(line)], [[[0x80, 60, 0]], ["break", "stray"]]);
  });
});
