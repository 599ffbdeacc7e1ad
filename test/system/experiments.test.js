/** Each shipped experiment, at its quick size, through `tutti run`. */
const assert = require("node:assert/strict");
const { runFlow, withRig, changedFlow } = require("../support/command");
const { near } = require("../support/midi");

const SAMPLE_MS = 1 / 44.1;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describe("the experiments, on simulated rigs", () => {
  it("Schultz 1: the firmware, heard through audio, behaves as the paper's boards did", async () => {
    const run = await runFlow("schultz-1-baud-rate");
    const of = (baud, method, measure) => run.row({ baud, method, measure, board: "mega" });
    const bauds = [15_625, 31_250, 46_875, 62_500];
    assert.match(run.read("summary.csv"), /^baud,method,board,measure,n,mean,sd,min,max,/);
    assert.deepEqual(
      new Set(run.rows("summary.csv").map(({ n, missed, simulated }) => [n, missed, simulated].join())),
      new Set(["300,0,true"]),
    );

    const total = of(31_250, "single-byte", "total");
    assert.ok(total.min >= 0.79 && total.max <= 1.07, `${total.min} to ${total.max}`);
    const gain = mean(
      bauds.map((baud) => of(baud, "all-bytes", "transit").mean - of(baud, "single-byte", "transit").mean),
    );
    // Two bytes of ten bits, averaged over the rates. The paper has 0.63.
    near(gain, mean(bauds.map((baud) => 20_000 / baud)), SAMPLE_MS);
    near(of(62_500, "single-byte", "total").mean / total.mean, 0.5, 0.03);
    for (const baud of bauds)
      near(of(baud, "single-byte", "send").mean, of(31_250, "single-byte", "send").mean, SAMPLE_MS / 4);
    assert.match(
      run.read("report.html"),
      /Against 1 ms, on each trial.*Repeated-measures ANOVA: total<\/h3><div.*?baud:method/s,
    );
    console.log(
      `      total ${total.mean.toFixed(3)} (${total.min.toFixed(3)} to ${total.max.toFixed(3)}), transit gain ${gain.toFixed(3)} ms`,
    );
  });

  it("Schultz 2: recovers each interface, its loss and its drift, and tells which one polls", async () => {
    const flow = changedFlow("schultz-2-interfaces", (node) => {
      if (node.type === "audio-device") node.parameters.latencyMs = 2.37;
      if (node.type === "midi-port") node.latencyMs = 3.21;
    });
    const run = await runFlow(flow);
    const added = (device, intervalMs) => run.row({ device, intervalMs, measure: "added transit" });
    for (const intervalMs of [1, 2, 3]) {
      near(added("steady", intervalMs).mean, 2.37, SAMPLE_MS);
      near(added("lossy", intervalMs).mean, 2.37, SAMPLE_MS);
      assert.deepEqual([added("steady", intervalMs).missed, added("lossy", intervalMs).missed > 5], [0, true]);
    }
    for (const intervalMs of [2, 3]) near(added("polling", intervalMs).mean, 2.37 + 0.5, SAMPLE_MS);
    // Each of 500 messages waits 0.25 ms longer than the one before.
    near(added("congested", 1).drift, 499 * 0.25, 0.2);
    assert.doesNotMatch(run.stdout, /jumps about/);
    assert.match(run.stdout, /only at steps of 1 ms, as from polling: device polling\./);
    near(added("congested", 2).drift, 0, SAMPLE_MS);

    const loop = (device) => run.row({ device, measure: "round trip" });
    near(loop("steady").median, 3.21, SAMPLE_MS);
    assert.deepEqual([loop("steady").polled, loop("polling").polled, loop("steady").missed], [false, true, 0]);
    assert.match(run.read("report.html"), /<h1>Loop test \(simulated\).*<h1>Route test \(simulated\)/s);
  });

  it("Schultz 3: recovers each patch of the pad, with the read board's own trigger", async () => {
    const run = await runFlow(withRig("schultz-3-pads", { midiMs: 2.84, jitterMs: 0 }));
    for (const [patch, audioMs] of Object.entries({ snare: 4.5, tom: 6, tabla: 8.25 })) {
      near(run.row({ patch, measure: "sensor to audio" }).mean, audioMs, SAMPLE_MS);
      near(run.row({ patch, measure: "sensor to MIDI" }).mean, 2.84, SAMPLE_MS);
      near(run.row({ patch, measure: "MIDI to audio" }).mean, audioMs - 2.84, SAMPLE_MS);
    }
  });

  it("Schultz 4: recovers the module, drops each first note, and says what it left out", async () => {
    const run = await runFlow(withRig("schultz-4-sound-modules", { latencyMs: 6.42 }));
    for (const patch of ["Harpsichord", "Vibraphone"]) near(run.row({ patch, n: 20 }).mean, 6.42, SAMPLE_MS);
    const page = run.read("report.html");
    assert.match(page, /Tubular bells: Left out, because it is still ringing/);
    assert.match(page, /Fret noise: Left out, because it is too quiet/);
    assert.match(page.split("<tbody>")[1], /Vibraphone.*Church organ.*Trumpet.*Violin.*Warm pad/s);
  });

  it("Wright 1: recovers the extra samples at every buffer size, and sees the DC filter at low bandwidth", async () => {
    const run = await runFlow(withRig("wright-1-audio-through", { converterSamples: 86.6 }));
    for (const bufferSamples of [64, 256, 1024]) {
      const extra = (bandwidthHz) => run.row({ bufferSamples, bandwidthHz, measure: "extra (samples)" }).mean;
      for (const bandwidthHz of [6000, 22_050]) near(extra(bandwidthHz), 86.6, 0.02);
      assert.ok(extra(100) < extra(200) && extra(200) < extra(600) && extra(600) < extra(6000));
    }
    assert.match(run.read("report.html"), /Beyond twice the buffer.*?bandwidth 22050 Hz/s);
  });

  it("Wright 2: recovers each set-up", async () => {
    const run = await runFlow(withRig("wright-2-gesture", { jitterMs: 0 }));
    near(run.row({ setup: "long buffers" }).mean, 30, SAMPLE_MS);
    near(run.row({ setup: "short buffers" }).mean, 12, SAMPLE_MS);
    assert.match(run.read("report.html"), /<h2>Histograms.*?short buffers/s);
  });

  it("Cook: each way of sending has bits of 32 µs, and a wrong rate gives framing errors", async () => {
    const run = await runFlow("cook-uart");
    for (const output of ["uart", "software-serial", "bit-bang"]) {
      near(run.row({ output, baud: 31_250, n: 12, missed: 0 }).mean, 0.032, 0.00032);
      assert.ok(run.row({ output, baud: 28_800 }).missed > 0);
    }
    assert.match(run.read("report.html"), /On the wire.*class="bit start".*framing error/s);
  });
});
