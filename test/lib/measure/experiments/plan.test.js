const assert = require("node:assert/strict");
const { mkdirSync, readFileSync, writeFileSync } = require("node:fs");
const { basename, dirname, join } = require("node:path");
const { lessBaseline } = require("../../../../dist/lib/measure/experiments/baseline");
const { trialsFrom } = require("../../../../dist/lib/measure/experiments/named-recordings");
const { FACTORS, nameOfTrial, trialsOf } = require("../../../../dist/lib/measure/experiments/plan");
const { setupOf } = require("../../../../dist/lib/measure/experiments/setup");
const { parse } = require("../../../../dist/lib/base/schema");
const { joined, tableOf, withFactors } = require("../../../../dist/lib/measure/table/table");
const { fc, forAll } = require("../../../support/property");
const { scratchFolder } = require("../../../support/scratch");

const plan = (factors, quick = 1) => ({ factors: parse(FACTORS, factors), values: [], trials: { quick, full: 1 } });

describe("an experiment's plan", () => {
  it("has every condition once in every trial", () => {
    forAll(
      fc.tuple(
        fc.array(fc.tuple(fc.integer({ min: 1, max: 4 }), fc.boolean()), { maxLength: 3 }),
        fc.integer({ min: 1, max: 3 }),
      ),
      ([sizes, count]) => {
        const factors = sizes.map(([size, asks], i) => ({
          name: `f${i}`,
          quick: `1-${size}`,
          ask: asks ? "Do {level}" : "",
        }));
        const names = trialsOf(plan(factors, count), "quick", true).map(nameOfTrial);
        const expected = sizes.reduce((product, [size]) => product * size, count);
        assert.deepEqual([names.length, new Set(names).size], [expected, expected]);
      },
    );
  });

  it("changes by hand least often, and asks only with real gear", () => {
    const made = plan(
      [
        { name: "ms", quick: "1, 2", sets: "msg.a.b" },
        { name: "gear", quick: "x=5", real: "p, q", sets: "c", ask: "Plug in {level}." },
      ],
      2,
    );
    const real = trialsOf(made, "quick", true);
    assert.deepEqual(
      real.map(({ factors }) => factors.gear + factors.trial + factors.ms),
      ["p11", "p12", "p21", "p22", "q11", "q12", "q21", "q22"],
    );
    assert.deepEqual(real[4].asks, { gear: "Plug in q." });
    assert.deepEqual(trialsOf(made, "quick", false)[1], {
      factors: { ms: "2", gear: "x", trial: "1" },
      sets: [
        ["a.b", 2],
        ["c", 5],
      ],
      asks: {},
    });
  });

  it("refuses what it cannot run", () => {
    assert.throws(() => plan([{ name: "a", quick: "1, 1" }]), /must be different levels/);
    assert.throws(() => plan([{ name: "trial", quick: "1" }]), /a name of its own/);
    assert.throws(() => plan([{ name: "a", quick: "1", sets: "__proto__.x" }]), /must be message properties/);
    assert.throws(
      () => trialsOf(plan([{ name: "a", quick: "1-9999" }], 2), "quick", false),
      /19998 trials, and the limit is 10000/,
    );
  });
});

describe("recordings made elsewhere", () => {
  const { factors } = plan([
    { name: "baud", quick: "15625, 31250", sets: "rate" },
    { name: "read method", quick: "single-byte, all-bytes" },
  ]);

  function read(...names) {
    const folder = scratchFolder();
    for (const name of names) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), "");
    }
    return trialsFrom(folder, factors);
  }

  it("get their conditions from their names, stated or merely mentioned", () => {
    const { trials, notes } = read(
      "31250_All-Bytes_take 1.wav",
      "31250_all-bytes_take 2.WAV",
      "baud=9600 read method=my way trial=7 (2).wav",
      "notes.txt",
      "._31250.wav",
    );
    assert.deepEqual(trials.map(nameOfTrial), [
      "baud=31250 read method=all-bytes trial=1",
      "baud=31250 read method=all-bytes trial=2",
      "baud=9600 read method=my way trial=7",
    ]);
    assert.deepEqual([trials[2].sets, notes], [[["rate", 9600]], []]);
  });

  it("are trials of one condition when a recorder has numbered them", () => {
    const names = ["all-bytes take 2", "all-bytes-001", "all-bytes_3", "mine-001", "mine take 2", "mine 3"];
    const { trials } = read(...names.map((name) => `baud=31250 read method=${name}.wav`));
    assert.deepEqual(trials.map(({ factors }) => factors["read method"]).sort(), [
      "all-bytes",
      "all-bytes",
      "all-bytes",
      "mine",
      "mine",
      "mine 3",
    ]);
  });

  it("may be folders of tracks, and say so when a name gives no condition", () => {
    const { trials, notes } = read("15625/track 10.wav", "15625/track 2.wav");
    assert.deepEqual(
      trials[0].files.map((file) => basename(file)),
      ["track 2.wav", "track 10.wav"],
    );
    assert.match(notes[0], /do not give their read method, so they count as "unknown"/);
  });

  it("may be in any format, under any extension, and count once beside their own WAV", () => {
    const folder = scratchFolder();
    const flac = readFileSync(join(__dirname, "../../../support/audio/lpc.flac"));
    for (const name of ["a.M4A", "b.flac", "b.wav", "c.rec"]) writeFileSync(join(folder, name), flac);
    writeFileSync(join(folder, "notes.txt"), "Tuesday");
    assert.deepEqual(
      trialsFrom(folder, []).trials.map(({ files }) => files),
      ["a.M4A", "b.wav", "c.rec"].map((name) => [join(folder, name)]),
    );
  });

  it("must exist", () => {
    assert.throws(() => read("notes.txt"), /no WAV file/);
    assert.throws(() => trialsFrom(join(scratchFolder(), "absent"), factors), /no folder or file/);
  });
});

describe("a run's fingerprint", () => {
  const of = (send, port, board) =>
    setupOf(
      [
        { id: "n", type: "arduino-trigger", board: "b", port: "p", ...send },
        { id: "p", type: "midi-port", kind: "os", address: port },
        { id: "b", type: "arduino-board", kind: "serial", address: board },
      ],
      new Set(["n"]),
      null,
    ).fingerprint;

  it("changes with what is measured and how, but not with a board's socket or a node's place", () => {
    const first = of({ output: "uart", x: 1 }, "One", "COM3");
    assert.equal(of({ output: "uart", x: 2 }, "One", "COM4"), first);
    assert.notEqual(of({ output: "bit-bang" }, "One", "COM3"), first);
    assert.notEqual(of({ output: "uart" }, "Another", "COM3"), first);
  });
});

describe("a baseline", () => {
  const part = (device, ms, values) => withFactors(tableOf(new Float64Array(values)), { device, ms });
  const cable = { factor: "device", level: "cable" };

  it("is taken from the same condition only", () => {
    const table = joined([
      part("cable", "1", [1, NaN, 3]),
      part("cable", "2", [10]),
      part("usb", "1", [7]),
      part("usb", "2", [11]),
    ]);
    const less = lessBaseline(table, cable);
    assert.deepEqual([...less.values], [1, NaN, 3, 10, 5, 1]);
    assert.deepEqual(less.factors.at(-1).levels, ["latency baseline", "added latency"]);
    assert.equal(lessBaseline(joined([table, part("usb", "3", [1])]), cable), undefined);
  });
});
