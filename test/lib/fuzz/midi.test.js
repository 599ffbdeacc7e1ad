const assert = require("node:assert/strict");
const { MECHBASS } = require("../../../dist/lib/profiles/string-profile");
const { ByteReader } = require("../../../dist/lib/midi/file/byte-reader");
const { readSong } = require("../../../dist/lib/midi/file/read");
const { readMidi } = require("../../../dist/lib/midi/forms");
const { checkMessage, decode, encode } = require("../../../dist/lib/midi/message");
const { StreamParser } = require("../../../dist/lib/midi/stream-parser");
const { Player } = require("../../../dist/lib/play/player/player");
const { rehearse } = require("../../../dist/lib/play/rehearsal/rehearse");
const { AS_WRITTEN, DRUMBOT } = require("../../../dist/lib/play/rehearsal/show-setup");
const { DueQueue } = require("../../../dist/lib/base/time/due-queue");
const { budget, counting, fuzz, inPieces, resultOrRefusal } = require("../../support/fuzz");
const { chunk, midiFile, rmid, stuckNotes } = require("../../support/midi");
const { VirtualClock } = require("../../support/virtual-clock");

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

describe("a mutated MIDI stream", () => {
  const seeds = [
    "90 3c 40 3e 40 3c 00 80 3e 00 b0 40 7f 40 00 c1 05 06 d2 10 e3 00 40 a4 3c 10",
    "f0 7e 7f 09 01 f7 f0 41 f8 10 42 fe 12 f7 99 f8 24 f8 64 24 00",
    "fa f8 f1 23 f2 00 10 f3 01 f6 fb fc ff 91 28 64",
  ].map(hex);
  const words = ["\xf0", "\xf7", "\xf4", "\xf9", "\xf8", "\xf2", "\x90", "\xc0"];

  function parse(pieces) {
    const [messages, faults] = [[], []];
    const parser = new StreamParser(
      (bytes) => messages.push(bytes),
      ({ text }) => faults.push(text),
    );
    for (const piece of pieces) parser.feed(piece);
    return { parser, messages, faults };
  }

  fuzz(
    "gives valid messages however it is split, and the next message is whole",
    { seeds, words, runs: 4000, outcomes: ["clean", "faulty"] },
    (bytes, below) => {
      const { parser, messages, faults } = parse(inPieces(bytes, below));
      assert.deepEqual(messages, parse([bytes]).messages);
      assert.ok(messages.flat().length <= 2 * bytes.length);
      for (const message of messages) assert.deepEqual(encode(checkMessage(decode(message))), message);
      // A system message has no running status, so each needs a status byte of its own.
      for (const status of [0xf0, 0xf1, 0xf2, 0xf3]) {
        const count = (list) => list.filter((byte) => byte === status).length;
        assert.ok(count(messages.map(([first]) => first)) <= count(bytes));
      }
      const outcome = faults.length > 0 ? "faulty" : "clean";
      parser.feed([0x85, 60, 0]);
      assert.deepEqual(messages.at(-1), [0x85, 60, 0]);
      return outcome;
    },
  );

  fuzz(
    "in a message, as bytes or as hex, is read or refused alike",
    { seeds, words, runs: 1500, outcomes: ["read", "refused"] },
    (bytes) => {
      const [messages, fromHex] = [bytes, bytes.toString("hex")].map((payload) =>
        resultOrRefusal(() => readMidi({ payload }), /^(Byte|The) .* Send /),
      );
      assert.deepEqual(messages, fromHex);
      messages?.forEach(checkMessage);
      return messages ? "read" : "refused";
    },
  );
});

describe("a mutated MIDI file", () => {
  const conductor = hex("00 ff 58 04 06 03 24 08 00 ff 51 03 06 1a 80 00 f0 05 7e 7f 09 01 f7 83 00 ff 51 03 03 0d 40");
  const bass = hex(
    "00 ff 03 04 42 61 73 73 00 c1 21 00 91 1c 64 50 1c 00 10 29 64 81 00 29 00 00 2b 50 05 38 50 60 81 2b 00 00 38 00",
  );
  const drums = hex("00 99 24 64 00 2a 50 20 26 64 10 32 64 00 31 64 81 40 89 24 00");
  const rest = hex(
    "00 b0 40 7f 00 e0 00 50 00 90 3c 40 00 f0 02 43 12 40 f7 02 00 f7 00 f7 01 f8 8f 7f d0 10 00 b0 7b 00",
  );
  const whole = midiFile([conductor, bass, drums, rest], { division: 96 });
  const seeds = [
    whole,
    rmid(whole),
    midiFile([hex("00 99 24 64 00 24 00")]),
    midiFile([[...bass, ...drums]], { format: 0, division: 0xe728 }),
    Buffer.concat([whole.subarray(0, 14), chunk("XFIH", [1, 2, 3]), whole.subarray(14)]),
  ];
  const words = ["MThd", "MTrk", "RIFF", "data", "\xff\x51", "\xff\x51\x03", "\xff\x58", "\xff\x2f\0", "\xf0", "\xf7"];
  const options = { seeds, words, outcomes: ["song", "refused"] };

  const read = (bytes) =>
    counting(ByteReader, ["peek", "take"], budget(8 * bytes.length + 20, "reads"), () =>
      resultOrRefusal(() => readSong("x.mid", bytes), /^Cannot play "x.mid": (it|its|track) .*\.$/),
    );

  fuzz("is a sound song, or is refused", { ...options, runs: 6000 }, (bytes) => {
    const song = read(bytes);
    if (!song) return "refused";
    assert.ok(Number.isFinite(song.durationMs) && song.events.length <= bytes.length);
    for (const [index, { atMs, message }] of song.events.entries()) {
      assert.ok(atMs >= (song.events[index - 1]?.atMs ?? 0) && atMs <= song.durationMs);
      assert.deepEqual(checkMessage(message), message);
    }
    for (const { atMs, bars, barMs } of song.paces) assert.ok(Number.isFinite(atMs + bars + barMs) && barMs > 0);
    return "song";
  });

  fuzz("plays, loops and seeks in order, and leaves no note sounding", { ...options, runs: 1500 }, (bytes, below) => {
    const song = read(bytes);
    if (!song) return "refused";
    const [clock, sent] = [new VirtualClock(), []];
    // In 6 s, the shortest loop goes round 60 times, and each time may end what it began.
    const spend = budget(200 * (song.events.length + 10), "messages and reports");
    let lastMs = 0;
    const player = new Player(
      new DueQueue(clock),
      { leadMs: 150, tempoPercent: 100, loop: below(2) === 0 },
      {
        message(message, originMs) {
          spend();
          assert.ok(originMs >= lastMs - 1e-3, "a message went back in time");
          lastMs = originMs;
          sent.push(encode(message));
        },
        progress: ({ positionMs }) => (spend(), assert.ok(positionMs >= 0 && positionMs <= song.durationMs)),
        skipped: () => assert.fail("notes were skipped"),
      },
    );
    player.load(song, { destinationsOf: () => ["synth"] });
    player.play();
    clock.advance(3000);
    player.seek((song.durationMs * below(100)) / 100);
    clock.advance(3000);
    player.stop();
    // The player ends at most four notes of one key that are stacked on each other.
    const stacks = new Set(stuckNotes(sent));
    for (const key of stacks) {
      const strikes = sent.filter(([status, note]) => status >> 4 === 9 && `${(status & 15) + 1}:${note}` === key);
      assert.ok(strikes.length > 4, `${key} is left sounding`);
    }
    assert.equal(clock.timers, 0);
    return "song";
  });

  fuzz("is rehearsed, in words with no broken number in them", { ...options, runs: 600 }, (bytes, below) => {
    const song = read(bytes);
    if (!song) return "refused";
    const strings = { profile: MECHBASS, lookaheadMs: 500 * below(2), rescue: below(2) === 0 };
    const { text, bass: notes, bars } = rehearse(song, { ...AS_WRITTEN, strings, drums: DRUMBOT, armTravelMs: 100 });
    assert.doesNotMatch(text, /NaN|Infinity|undefined/);
    for (const { on, off } of notes) assert.ok(on >= 0 && Number.isFinite(on + off));
    for (const { bar } of bars) assert.ok(Number.isInteger(bar) && bar >= 1);
    return "song";
  });
});
