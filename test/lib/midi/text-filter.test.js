const assert = require("node:assert/strict");
const { StreamParser } = require("../../../dist/lib/midi/stream-parser");
const { TextFilter } = require("../../../dist/lib/midi/text-filter");
const { stuckNotes } = require("../../support/midi");
const { fc, forAll } = require("../../support/property");

const NOTE = [0x90, 43, 100];
const text = (words) => [...Buffer.from(words)];

function hear(chunks, { usesRunningStatus = true, apartMs = 1 } = {}) {
  const [messages, lines] = [[], []];
  const parser = new StreamParser((bytes) => messages.push(bytes));
  const filter = new TextFilter(
    parser,
    () => usesRunningStatus,
    (line) => lines.push(line),
  );
  chunks.forEach((chunk, n) => filter.feed(chunk, n * apartMs));
  return { messages, lines, texts: lines.map((line) => line.text) };
}

describe("text on a MIDI line", () => {
  for (const line of ["ready\r\n", "ready\n", "OK\r\n", "ok\n", "7\r\n", "fret=12\tstring 3\r\n", "ERROR 5\r\n"]) {
    it(`drops ${JSON.stringify(line)} after a note, and running status goes on`, () => {
      for (const chunks of [
        [NOTE, text(line), [43, 0]],
        [
          [...NOTE, ...text(line)],
          [43, 0],
        ],
      ]) {
        const { messages, lines } = hear(chunks);
        assert.deepEqual(messages, [NOTE, [0x90, 43, 0]]);
        assert.deepEqual(lines, [{ text: line.trim(), wasPlayed: false }]);
      }
    });
  }

  it("drops lines after any kind of message, or none, and lets a clock tick through their middle", () => {
    for (const message of [[], [0x80, 1, 0], [0xb0, 7, 99], [0xc0, 65], [0xd0, 65], [0xe0, 65, 66]]) {
      const { messages, texts } = hear([[...message, ...text("rea"), 0xf8, ...text("dy\r\nhomed\r\n"), ...NOTE]]);
      assert.deepEqual(
        [messages.flat(), texts],
        [
          [...message, 0xf8, ...NOTE],
          ["ready", "homed"],
        ],
      );
    }
  });

  it("drops several lines that come together, a blank one, and those that end with LF CR", () => {
    for (const lines of ["12,34\r\n56,78\r\n", "fret 5\nfret 6\n", "homed\n\r", "homed\n\rready\n\r"]) {
      for (const status of [0x90, 0xb0, 0xe0]) {
        const { messages } = hear([[status, 43, 100], text(lines), [43, 0]]);
        assert.deepEqual(messages.flat(), [status, 43, 100, status, 43, 0], JSON.stringify(lines));
      }
    }
    assert.deepEqual(hear([NOTE, text("\r\nready\r\n")]).messages, [NOTE]);
    assert.deepEqual(hear([[0xc0, 5], text("1023\r\n")]).messages, [[0xc0, 5]]);
  });

  it("keeps the running status just before a line", () => {
    assert.deepEqual(hear([[...NOTE, 43, 0, ...text("ready\r\n")]]).messages, [NOTE, [0x90, 43, 0]]);
    assert.deepEqual(hear([NOTE, [62, 100], text("ready\r\n")]).messages, [NOTE, [0x90, 62, 100]]);
  });

  it("tells of a line that came in pieces, ends what it played, and stays in step", () => {
    for (const pieces of [[..."ready\r\n"], ["ready", "\r\n"], ["re", "ady\r\n"], ["home", "\r\n"]]) {
      const { messages, lines } = hear([NOTE, ...pieces.map(text), [43, 0]]);
      assert.deepEqual(lines, [{ text: pieces.join("").trim(), wasPlayed: true }]);
      assert.deepEqual([stuckNotes(messages), messages.at(-1)], [[], [0x90, 43, 0]]);
    }
  });

  it("plays no text, however slowly it comes, from a sketch that never uses running status", () => {
    const chunks = [NOTE, ...[..."ready\r\nAB"].map(text), NOTE];
    const { messages, lines } = hear(chunks, { usesRunningStatus: false, apartMs: 100 });
    assert.deepEqual([messages, lines], [[NOTE, NOTE], [{ text: "ready", wasPlayed: false }]]);
  });

  for (const [what, bytes] of Object.entries({
    "a chord that ends very softly": [0x90, 60, 100, 64, 100, 67, 10],
    "a loud scale to the top of the piano": [0x90, ...Array.from({ length: 88 }, (_, n) => [21 + n, 100]).flat()],
    "reverb, then pan": [0xb0, 7, 100, 91, 40, 10, 64, 74, 13, 10, 64],
    "controller 13 passing 10": [0xb0, 13, 9, 13, 10, 13, 11],
    "falling pressure": [0xd0, 110, 101, 100, 97, 40, 10, 40, 13, 10],
    "text inside SysEx": [0xf0, ...text("ready\r\n"), 0xf7],
    "a whole message of 13 and 10": [0x90, 13, 10],
  })) {
    it(`leaves alone ${what}, wherever it is split`, () => {
      const expected = [];
      new StreamParser((message) => expected.push(message)).feed(bytes);
      for (let at = 0; at < bytes.length; at++) {
        const { messages, lines } = hear([bytes.slice(0, at), bytes.slice(at)]);
        assert.deepEqual([messages, lines], [expected, []]);
      }
    });
  }

  it("passes each note of any playing up to C7 with its last byte, in pieces of any size", () => {
    const velocity = fc.oneof(fc.integer({ min: 0, max: 127 }), fc.constantFrom(0, 10, 13));
    const notes = fc.array(fc.tuple(fc.integer({ min: 21, max: 96 }), velocity), { maxLength: 60 });
    forAll(fc.tuple(notes, fc.integer({ min: 1, max: 64 })), ([played, size]) => {
      const bytes = [0x90, ...played.flat()];
      const messages = [];
      const filter = new TextFilter(new StreamParser((message) => messages.push(message)), () => true, assert.fail);
      for (let at = 0; at < bytes.length; at += size) {
        filter.feed(bytes.slice(at, at + size), 0);
        assert.equal(messages.length, (Math.min(at + size, bytes.length) - 1) >> 1);
      }
      assert.deepEqual(
        messages,
        played.map((data) => [0x90, ...data]),
      );
    });
  });
});
