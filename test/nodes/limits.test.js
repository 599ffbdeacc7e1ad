/** Each size limit, from both sides, by each way in that a message has. Uploads are in the system suite. */
const assert = require("node:assert/strict");
const { appendFileSync, truncateSync } = require("node:fs");
const { FrameList } = require("../../dist/lib/audio/detectors/detector");
const { RecordingReader } = require("../../dist/lib/audio/recordings/reader");
const { readEdges } = require("../../dist/lib/measure/uart-capture/edges");
const { readSong } = require("../../dist/lib/midi/file/read");
const { readMidi } = require("../../dist/lib/midi/forms");
const { rehearseSong } = require("../../dist/lib/play/rehearsal/job");
const { AS_WRITTEN, DRUMBOT } = require("../../dist/lib/play/rehearsal/show-setup");
const { MECHBASS } = require("../../dist/lib/profiles/string-profile");
const { pack } = require("../../dist/lib/measure/table/input");
const { unpack } = require("../../dist/lib/measure/table/unpack");
const { inRow, through } = require("../support/lab");
const { imported } = require("../support/mechsync");
const { chunk, midiFile, quantity, songFile } = require("../support/midi");
const { saved, times, wav } = require("../support/signals");
const { virtualFlows, caught } = require("../support/virtual-flow");

const MB = 2 ** 20;

/** A file that begins with `start`. The zeros after it take no room on the disk. */
function sparse(start, bytes) {
  const path = saved(start);
  truncateSync(path, bytes);
  return path;
}

describe("the size limits", () => {
  const load = virtualFlows();

  /** The errors that these messages give at a node. */
  async function errorsOf(type, ...messages) {
    const flow = await load(inRow({ id: "node", type }));
    for (const msg of messages) await through(flow, "node", msg);
    return caught(flow);
  }

  async function assertRefused(type, sentence, ...messages) {
    const errors = await errorsOf(type, ...messages);
    assert.equal(errors.length, messages.length);
    for (const error of errors) assert.match(error, sentence);
  }

  describe("of a song", () => {
    const short = songFile([[0, 0x90, 60, 1]]);
    const padded = (bytes) => Buffer.concat([short], bytes);

    for (const type of ["midi-player", "rehearse"]) {
      it(`are 4 MB at ${type}, as a file or a buffer`, async () => {
        assert.deepEqual(await errorsOf(type, { payload: padded(4 * MB) }, { filename: sparse(short, 4 * MB) }), []);
        // The last could not be read into memory at all.
        const files = [4 * MB + 1, 2 ** 36].map((bytes) => ({ filename: sparse(short, bytes) }));
        await assertRefused(type, /larger than the limit of 4 MB/, { payload: padded(4 * MB + 1) }, ...files);
      });
    }

    it("are 20,000 notes in a part to rehearse", () => {
      const show = { ...AS_WRITTEN, strings: { profile: MECHBASS }, drums: DRUMBOT, armTravelMs: 100 };
      const rehearse = (hits) =>
        rehearseSong({ name: "x", bytes: midiFile([times(hits, () => [120, 0x99, 36, 1]).flat()]), show });
      assert.equal(rehearse(20_000).counts.hits, 20_000);
      assert.throws(() => rehearse(20_001), /channel 10 has over 20000 notes/);
    });
  });

  describe("of SysEx are 1 MB of data", () => {
    const framed = (data) => Buffer.concat([Buffer.of(0xf0), data, Buffer.of(0xf7)]);
    const inSong = (data) => {
      const track = Buffer.concat([Buffer.of(0, 0xf0, ...quantity(data.length + 1)), framed(data).subarray(1)]);
      return readSong("x", Buffer.concat([midiFile([[]]).subarray(0, 14), chunk("MTrk", track)])).events[0].message;
    };
    for (const [way, read] of Object.entries({
      "in a message": (data) => readMidi({ payload: { type: "sysex", data } })[0],
      "in a message, with F0 and F7": (data) => readMidi({ payload: { type: "sysex", data: framed(data) } })[0],
      "as bytes": (data) => readMidi({ payload: framed(data) })[0],
      "as hex": (data) => readMidi({ payload: framed(data).toString("hex") })[0],
      "in msg.midi": (data) => readMidi({ midi: { type: "sysex", data } })[0],
      "in a song": inSong,
    })) {
      it(way, () => {
        assert.equal(read(Buffer.alloc(MB)).data.length, MB);
        for (const bytes of [MB + 1, 3.5 * MB]) assert.throws(() => read(Buffer.alloc(bytes)), /limit of 1 MB/);
      });
    }
  });

  describe("of a recording", () => {
    const framesOf = (...files) => RecordingReader.play(files, ({ frames }) => frames);
    const channels = (count) => wav(times(count, () => [0, 0.5]));

    it("are 24 hours, in a file far past 4 GB", () => {
      const header = wav([[], []], { rate: 96_000, dataSize: 0xffff_ffff });
      const frames = 24 * 3600 * 96_000;
      const path = sparse(header, header.length + 6 * frames);
      assert.equal(framesOf(path), frames);
      appendFileSync(path, Buffer.alloc(6));
      assert.throws(() => framesOf(path), /limit of 24 hours/);
    });

    it("are 64 channels, in one file or in several, by name or as buffers", async () => {
      const ways = (...files) => [{ payload: files }, { filename: files.map((bytes) => saved(bytes)) }];
      const all = (count) => [
        ...ways(channels(count)),
        ...ways(channels(60), channels(count - 60)),
        ...ways(...times(count, () => channels(1))),
      ];
      assert.deepEqual(await errorsOf("audio-capture", ...all(64)), []);
      await assertRefused("audio-capture", /\b64\b/, ...all(65));
    });

    it("are 4000 to 768,000 Hz", () => {
      const at = (rate) => framesOf(saved(wav([[0]], { rate })));
      assert.deepEqual([4000, 768_000].map(at), [1, 1]);
      for (const rate of [3999, 768_001]) assert.throws(() => at(rate), /reads 4000 to 768000/);
    });

    it("are 2 million events a track", () => {
      const marks = new FrameList();
      for (let frame = 0; frame < 2e6; frame++) marks.push(frame);
      // They are counted a page at a time.
      assert.throws(() => times(4096, () => marks.push(2e6)), /over 2 million events/);
    });
  });

  describe("of CSV", () => {
    const valuesOf = (text) => unpack({ kind: "csv", text }, { valueColumns: [], decimal: "auto" }, []).values;

    for (const [type, megabytes] of [
      ["latency-stats", 200],
      ["uart-decode", 200],
      ["calibration-fit", 4],
    ]) {
      it(`are ${megabytes} MB at ${type}, as a file or a buffer`, async () => {
        const bytes = megabytes * MB;
        // Zeros are no CSV, so this error shows that they were let in, and spares the work of reading them.
        await assertRefused(type, /it has zero bytes in it/, { filename: sparse("", bytes) });
        const over = [{ payload: Buffer.alloc(bytes + 1) }, { filename: sparse("", bytes + 1) }];
        await assertRefused(type, new RegExp(`larger than the limit of ${megabytes} MB`), ...over);
      });
    }

    it("are 5 million values", async () => {
      assert.equal((await pack(new Float32Array(5e6))).values.length, 5e6);
      for (const list of [new Float32Array(5e6 + 1), new Array(5e6 + 1)])
        await assert.rejects(pack(list), /more than 5 million values/);
      for (const gap of "\n;") assert.throws(() => valuesOf(`1${gap}`.repeat(5.001e6)), /more than 5 million values/);
    });

    it("are 200 columns, and 100,000 characters in a line", () => {
      const wide = (count) => `latency,${times(count - 1, (i) => `c${i}`)}\n1.5,${times(count - 1, () => "a")}\n`;
      const long = (length) => `latency,note\n${"1.5,".padEnd(length, "a")}\n`;
      assert.deepEqual([...valuesOf(wide(200)), ...valuesOf(long(100_000))], [1.5, 1.5]);
      assert.throws(() => valuesOf(wide(201)), /more than 200 columns/);
      assert.throws(() => valuesOf(long(100_001)), /Line 2 is longer than 100000 characters/);
    });

    it("are a million edges of a MIDI line", () => {
      const edges = (count) => readEdges(new Array(count).fill({ atMs: 0, high: true }));
      assert.equal(edges(1e6).length, 1e6);
      assert.throws(() => edges(1e6 + 1), /more than 1 million edges/);
    });
  });

  it("of YAML are 0.25 MB and 200 nodes", () => {
    const outputs = (count) => times(count, (i) => `- { name: n${i}, type: Output }\n`).join("");
    const { flow } = imported(outputs(200).padEnd(MB / 4, "#"));
    assert.equal(flow.filter(({ type }) => type === "midi-out").length, 200);
    assert.throws(() => imported(outputs(1).padEnd(MB / 4 + 1, "#")), /limit of 0.25 MB/);
    assert.throws(() => imported(outputs(201)), /limit is 200/);
  });
});
