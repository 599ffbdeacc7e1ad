const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { inRow, rig, through } = require("../support/lab");
const { near } = require("../support/midi");
const { alsaLog, zip } = require("../support/peer-files");
const { caught, virtualFlows } = require("../support/virtual-flow");

const TAPS = [400, 910, 1380, 1950, 2400, 2990, 3500];
const events = (lags) => ({ tap: { onsets: TAPS }, sound: { onsets: TAPS.map((ms, i) => ms + lags[i]) } });
const STEADY = [5, 5.1, 4.9, 5, 5.2, 4.8, 5];

describe("what people bring to latency-stats", () => {
  const load = virtualFlows();
  let flow;
  async function run(msg, settings, { before = [], after = [] } = {}) {
    flow = await load(inRow(...before, { id: "stats", type: "latency-stats", ...settings }, ...after));
    return (await through(flow, before[0]?.id ?? "stats", msg))?.payload;
  }
  const read = (payload, settings) => run({ payload }, settings);
  const paired = (payload, pairing, settings) =>
    run({ payload }, { budget: "10ms", ...settings }, { before: [{ id: "pair", type: "onset-pair", ...pairing }] });

  describe("units", () => {
    const SECONDS = "latency\n0.375\n0.380\n0.370\n";

    it("gives no verdict on a file that may be in seconds or µs, and says how to settle it", async () => {
      for (const [text, other] of [
        [SECONDS, /seconds, and so 375 ms/],
        ["[0.375, 0.38, 0.37]", /seconds/],
        ["take,second\na,0.375\nb,0.375", /seconds/],
        ["delay\n960\n964\n972", /µs, and so 0.964 ms/],
        ["Latencies in seconds\n\ndelay\n1.375\n1.376", /lines above them say "in seconds"/],
        ["# unit: us\ndevice,latency\na,12.5", /say "unit: us"/],
      ]) {
        const { verdict, doubts, budget } = await read(text);
        assert.deepEqual([verdict.pass, budget?.pass ?? null, doubts[0].kind], [null, null, "unit"]);
        assert.match(verdict.text, /^No verdict\. .*taken as ms.*Choose the unit/);
        assert.match(verdict.text, other);
        assert.equal(flow.statuses.stats, "which unit?");
      }
    });

    it("gives no verdict on a column of frames or decibels", async () => {
      for (const name of ["latency (frames)", "latency_samples", "delayTicks", "level (dB)"]) {
        const { verdict } = await read(`${name}\n2.5\n3.5`, { budget: "10ms" });
        assert.equal(verdict.pass, null);
        assert.match(verdict.text, /Convert them to ms/);
      }
    });

    it("judges once the node, the message, the header or the cells give the unit", async () => {
      for (const [msg, settings, mean, pass] of [
        [{ payload: SECONDS }, { unit: "s" }, 375, false],
        [{ payload: SECONDS, unit: "ms" }, { unit: "s" }, 0.375, true],
        [{ payload: "latency (ms)\n0.375" }, { unit: "s" }, 0.375, true],
        [{ payload: "latency\n0.375 s\n0.375 s" }, {}, 375, false],
        [{ payload: [900, 950], unit: "us" }, {}, 0.925, true],
        [{ payload: "latency,unit\n1.5,s\n500,ms\n,\n" }, { budget: "10ms" }, 1000, false],
        [{ payload: [900], unit: "µs" }, {}, 0.9, true],
        [{ payload: 0.002 }, { unit: "s" }, 2, false],
        [{ payload: [{ latency: 0.002 }] }, { unit: "s" }, 2, false],
        [{ payload: "latency\n2.5\n3.5" }, { budget: "sync" }, 3, true],
      ]) {
        const result = await run(msg, settings);
        near(result.mean, mean, 1e-9);
        assert.deepEqual([result.verdict.pass, result.doubts], [pass, undefined]);
      }
    });

    it("keeps the doubt as long as a stream keeps the values", async () => {
      await read(SECONDS, { running: true });
      assert.equal((await through(flow, "stats", { payload: [0.5] })).payload.verdict.pass, null);
    });

    it('does not take a column called "second" for latencies in seconds', async () => {
      assert.equal((await read("first,second,delay\n1,2,3.5\n2,3,4.5")).groups[0].mean, 3.5);
    });
  });

  describe("other tools' logs", () => {
    const LOG = {
      bins: [
        ["1.0", 3],
        ["1.1", 90],
        ["1.4", 7],
      ],
      samples: ["     0;       1.12;       1.12\n", "    31;       1.43;       1.43\n"],
      summary: " best latency was 0.97 ms\n worst latency was 1.43 ms, which is great.",
    };
    const JACK = `Reported out-port latency: 0.00-0.00 ms (0-0 frames)
Average latency: 6.92 ms (332.00 frames)\nLowest latency: 5.32 ms (255 frames)\nHighest latency: 25.00 ms (1200 frames)
\nJitter Plot:\n1.5 - 1.6 ms: 18\n     > 10 ms: 2\n\nLatency Plot:\n5.3 - 5.4 ms: 16\n5.4 - 5.5 ms: 2\n     > 15.3 ms: 2
\nMessages sent: 21\nMessages received: 20\n`;

    it("reads alsa-midi-latency-test's histogram and summary, and claims no drift", async () => {
      const { n, min, max, median, drift, blockSd, notes, verdict, histogram } = await read(alsaLog(LOG));
      assert.deepEqual([n, min, max, median, drift, blockSd], [100, 0.97, 1.43, 1.1, null, null]);
      assert.deepEqual(histogram.counts.filter(Boolean), [3, 90, 7]);
      assert.match(notes.join(), /binned, in steps of 0.1 ms/);
      assert.match(verdict.text, /^Fail: 1 to 3 of 100 within/);
    });

    it("gives no verdict that turns on where in a bin the values lie", async () => {
      const log = alsaLog({
        bins: [
          ["0.9", 5],
          ["1.0", 5],
        ],
        summary: " worst latency was 1.0 ms",
      });
      assert.match((await read(log)).verdict.text, /^The bins are too coarse to judge: 5 to 10 of 10/);
      assert.equal((await read(log.replace("1.0 ms\n", "0.99 ms\n"))).verdict.pass, true);
    });

    it("reads finer bins, and every sample of a log that was sent to a file", async () => {
      assert.equal(
        (
          await read(
            alsaLog({
              bins: [
                ["1.02", 2],
                ["1.05", 1],
              ],
            }),
          )
        ).binMs,
        0.01,
      );
      const samples = ["  0;  1.012;  1.012  \n", "  1;  0.987;  1.012  \r", "  2;  1.001;  1.012  \r"];
      const { mean, binMs } = await read(alsaLog({ bins: [["1.0", 3]], samples }));
      near(mean, 1, 1e-9);
      assert.equal(binMs, undefined);
    });

    it("keeps runs apart, and tells of one that failed or was stopped", async () => {
      const failed = alsaLog(LOG).split("> done")[0];
      const { groups, notes } = await read([alsaLog(LOG), failed, alsaLog({ ...LOG, asked: 500 })].join("$ again\n"));
      assert.deepEqual(
        groups.map(({ factors, n }) => [factors.run, n]),
        [
          ["1", 100],
          ["3", 100],
        ],
      );
      assert.match(notes.join(), /Left out 1 run of 3.*Run 3: The histogram has 100 of the 500/);
    });

    it("reads jack_midi_latency_test's latency plot, with what lies beyond it and what was lost", async () => {
      const { n, missed, min, max, mean } = await read(JACK);
      assert.deepEqual([n, missed, min, max], [20, 1, 5.32, 25]);
      near(mean, 6.92, 0.01);
    });

    it("still knows that the values are binned in the report's trials.csv", async () => {
      const after = [{ id: "report", type: "latency-report" }];
      const { trials } = await run({ payload: alsaLog(LOG) }, {}, { after });
      const { n, drift, groupedBy } = await read(readFileSync(trials));
      assert.deepEqual([n, drift, groupedBy], [100, null, []]);
    });
  });

  const rows = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
  for (const [payload, problem] of [
    ["Dear all\nthe robot was 12 ms late\nand then 14 ms late\nRegards", /not a table/],
    [`starting the test now\n${rows(5, (i) => `round ${i} took about twelve ms`)}`, /not a table/],
    [
      rows(5, () => "  1234.000 frames     25.708 ms total roundtrip latency\n\textra loopback latency: 210 frames"),
      /not a table/,
    ],
    [alsaLog({ bins: [], samples: ["  0;  1.01;  1.01\n"] }), /did not finish/],
    [" 10000, 0,  99,   0, 0.000, 0, 0.962, 1.003, 1.210\n", /without --terse/],
    [`file,times,\n${rows(3, (i) => `a,${i},2`)}\n,,\nfile,Delay,\n${rows(3, (i) => `a,0.${i},0.4`)}`, /two tables/],
    ["microseconds,logic\n1,1\n50,0", /uart-decode/],
    [zip({ version: "2", "logic-1-1": "a" }), /sigrok session/],
    ["0.100000\t0.100000\t\n0.600000\t0.600000\t\n", /one track, and a latency needs two/],
  ]) {
    it(`refuses ${JSON.stringify(String(payload).slice(0, 24))}`, async () => {
      assert.equal(await read(payload), undefined);
      assert.match(caught(flow).join(), problem);
    });
  }

  it("makes one device of names that look the same, and says so", async () => {
    const { groups, notes } = await read(
      "device,latency\nCafé One,2\nCafe\u0301\u00a0One,3\nCafé  One\u200b,4\ncafé one,5",
    );
    assert.deepEqual(groups.map(({ n }) => n).sort(), [1, 3]);
    assert.match(notes.join(), /"device" were normalised.*"Café One".*differ only in capitals/);
  });

  describe("onsets", () => {
    const label = (ms, text) => `${(ms / 1000).toFixed(6)}\t${((ms + 2) / 1000).toFixed(6)}\t${text}\n`;
    const { tap, sound } = events(STEADY);
    const LABELS = {
      "two label tracks": [...tap.onsets, ...sound.onsets].map((ms) => label(ms, "")).join(""),
      "two numbered texts": TAPS.map((ms, i) => label(ms, `Tap ${i}`) + label(sound.onsets[i], `sound ${i}`)).join(""),
      "frequencies and decimal commas": Buffer.from(
        TAPS.map((ms, i) => `${label(ms, "ch1")}\\\t100.000000\t900.000000\n${label(sound.onsets[i], "ch2")}`)
          .join("")
          .replaceAll(".", ",")
          .replaceAll("\n", "\r\n"),
      ),
    };
    for (const [name, payload] of Object.entries({ "onset-extract's two tracks": events(STEADY), ...LABELS })) {
      it(`pairs ${name}, as onset-pair does`, async () => {
        for (const { n, mean, verdict } of [await read(payload, { budget: "10ms" }), await paired(payload)]) {
          near(mean, 5, 1e-9);
          assert.deepEqual([n, verdict.pass], [7, true]);
        }
      });
    }

    it("takes a recording through onset-extract, with its waveforms for the report", async () => {
      const tracks = [
        { name: "tap", channel: 1, method: "fsr" },
        { name: "sound", channel: 2, method: "audio" },
      ];
      const chain = (...pairing) => [
        ...inRow(
          { id: "record", type: "audio-capture", action: "record", device: "rig", durationMs: 3000 },
          { id: "find", type: "onset-extract", tracks },
          ...pairing,
          { id: "stats", type: "latency-stats" },
        ),
        rig("pad"),
      ];
      const straight = await through(await load(chain()), "record");
      const usual = await through(await load(chain({ id: "pair", type: "onset-pair" })), "record");
      assert.ok(straight.payload.n > 2 && straight.evidence[0].views.length > 0);
      assert.deepEqual(straight.payload, usual.payload);
    });

    it("flags a pair that lies far from the rest, with the figures without it, and in the report", async () => {
      const stray = events(STEADY.with(6, 215));
      const { mean, outliers, verdict } = await paired(stray);
      near(mean, 35, 1e-9);
      near(outliers.without.mean, 5, 1e-9);
      assert.deepEqual([outliers.events, outliers.timesMs, outliers.without.n, verdict.pass], [[7], [3500], 6, false]);
      assert.match(verdict.text, /1 value lies far from the rest; without it the mean is 5.000 ms/);
      const { report } = await run({ payload: stray }, {}, { after: [{ id: "report", type: "latency-report" }] });
      assert.match(readFileSync(report, "utf8"), /event 7 at 215.00 ms.*Far from the rest.*without it</s);
    });

    it("takes a second hump, or a sample's difference, for no stray", async () => {
      for (const values of [Array.from({ length: 100 }, (_, i) => (i % 4 ? 2 : 10)), [2, 2, 2, 2, 2, 2.02]])
        assert.equal((await read(values)).outliers, undefined);
    });

    it("never passes responses that come before their stimuli", async () => {
      const swapped = { sound, tap };
      for (const { verdict, mean } of [
        await paired(swapped),
        await paired(swapped, {}, { budget: "custom" }),
        await read(swapped, { budget: "10ms" }),
        await read([...sound.onsets, ...tap.onsets].map((ms) => label(ms, "")).join(""), { budget: "10ms" }),
        await read(
          STEADY.map((ms) => -ms),
          { budget: "10ms" },
        ),
      ]) {
        near(mean, -5, 1e-9);
        assert.equal(verdict.pass, null);
        assert.match(verdict.text, /^No verdict\..*swapped\? Check the wiring/);
      }
    });

    it("asks about swapped tracks that a window from 0 hides, but not about a long latency", async () => {
      const train = (fromMs) => ({ onsets: Array.from({ length: 20 }, (_, i) => fromMs + 8 * i) });
      for (const window of [{ earliestMs: 0 }, { earliestMs: 0, latestMs: 3 }]) {
        const { verdict } = await paired({ read: train(101), send: train(100) }, window);
        assert.match(verdict.text, /^No verdict\..* 1.000 ms before its stimulus/);
      }
      assert.equal((await paired({ send: train(100), read: train(107) }, { earliestMs: 0 })).verdict.pass, true);
      const cutShort = { send: train(100), read: { onsets: train(107).onsets.slice(0, -1) } };
      assert.equal((await paired(cutShort, { earliestMs: 0, dropFirst: true })).doubts, undefined);
    });

    it("reads labels under a title", async () => {
      const labels = [...tap.onsets, ...sound.onsets].map((ms) => label(ms, "")).join("");
      near((await read(`Take 3\t\t\n\n${labels}`)).mean, 5, 1e-9);
    });

    it("judges early events where the window, the budget or a baseline allows them", async () => {
      for (const { verdict } of [
        await paired({ sound, tap }, { earliestMs: -20 }),
        await paired({ sound, tap }, {}, { budget: "sync" }),
        await paired({ tap, sound }, { baselineMs: 6 }),
      ])
        assert.equal(verdict.pass, true);
    });
  });
});
