const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { copyFileSync, mkdirSync, readdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { wavHeader } = require("../../dist/lib/audio/wav/writer");
const { changedFlow, runFlow, startRun } = require("../support/command");
const { converted } = require("../support/converters");
const { near, songFile } = require("../support/midi");
const { until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { soundCard } = require("../support/sound-card");
const { REFERENCE } = require("./reference");

describe("tutti run", () => {
  it("resumes after a kill, and ends with the results of a run that was never interrupted", async () => {
    const killed = startRun("wright-1-audio-through");
    await until(() => killed.stdout.includes("  4/15"), "the fourth trial");
    killed.child.kill("SIGKILL");
    await killed.ended;
    const resumed = await runFlow("wright-1-audio-through", { out: killed.out });
    assert.match(resumed.stdout, /resumed after \d+ trials/);
    assert.doesNotMatch(resumed.stdout, / [123]\/15/);
    assert.equal(resumed.read("trials.csv"), (await runFlow("wright-1-audio-through")).read("trials.csv"));
  });

  it("stops at Ctrl-C, and says once how to carry on", async () => {
    const run = startRun("schultz-1-baud-rate");
    await until(() => run.stdout.includes("  3/24"), "the third trial");
    run.child.kill("SIGINT");
    assert.equal(await run.ended, 1);
    assert.match(run.stderr, /^tutti: Interrupted. The finished trials are saved.*\n$/);
  });

  it("analyses recordings made elsewhere, which are not called simulated", async () => {
    const folder = scratchFolder();
    const triggers = join(REFERENCE, "recordings", "triggers.wav");
    copyFileSync(converted(triggers, "flac flac"), join(folder, "mega 31250 single-byte.flac"));
    copyFileSync(converted(triggers, "ffmpeg -c:a pcm_mulaw aiff"), join(folder, "mega 31250 all-bytes.aiff"));
    const run = await runFlow("schultz-1-baud-rate", { args: ["--recordings", folder] });
    const { sendOn, readOff } = require(join(REFERENCE, "recordings", "truth.json"))["triggers.wav"];
    const truth = readOff.reduce((total, ms, i) => total + ms - sendOn[i], 0) / readOff.length;
    near(
      run.row({ baud: 31_250, method: "single-byte", measure: "total", n: 200, simulated: false }).mean,
      truth,
      0.008,
    );
    assert.match(run.read("report.html"), /The recording is lossy \(µ-law\).*came from a FLAC file/s);
  });

  it("ranks FluidSynth's struck patches ahead of its slow ones", async () => {
    const [struck, slow] = [
      [6, 11, 12, 13, 115],
      [40, 49, 53, 89, 92],
    ];
    const [folder, notes, rate] = [scratchFolder(), 6, 44_100];
    const timesMs = Array.from({ length: notes }, (_, i) => 500 + 3500 * i);
    for (const program of [...struck, ...slow]) {
      const take = join(folder, `program=${program}`);
      mkdirSync(take);
      const events = timesMs.flatMap((ms) => [
        [ms, 0x90, 72, 100],
        [ms + 200, 0x80, 72, 0],
      ]);
      writeFileSync(join(take, "notes.mid"), songFile([[0, 0xc0, program], ...events, [21_000, 0xb0, 7, 100]]));
      const options = ["-niq", "-R0", "-C0", "-g1", `-r${rate}`, "-F", join(take, "2 audio.wav")];
      execFileSync("fluidsynth", [...options, "/usr/share/sounds/sf2/TimGM6mb.sf2", join(take, "notes.mid")], {
        stdio: "ignore",
      });
      const trigger = new Float32Array(21 * rate);
      for (const ms of timesMs) trigger.fill(0.5, (ms * rate) / 1000 - 4, (ms * rate) / 1000);
      writeFileSync(
        join(take, "1 trigger.wav"),
        Buffer.concat([
          wavHeader({ sampleRate: rate, channels: 1, simulated: true }, trigger.length),
          Buffer.from(trigger.buffer),
        ]),
      );
    }
    const run = await runFlow("schultz-4-sound-modules", { args: ["--recordings", folder] });
    const means = (programs) => programs.map((program) => run.row({ program, n: notes - 1, missed: 0 }).mean);
    assert.ok(Math.max(...means(struck)) < Math.min(...means(slow)), run.read("summary.csv"));
    console.log(
      `      struck ${means(struck).map((ms) => ms.toFixed(1))}; slow ${means(slow).map((ms) => ms.toFixed(1))} ms`,
    );
  });

  it("records from a live card, asks for Enter between set-ups, and keeps each take by its condition", async () => {
    const burst = (frame) => (frame >= 0 && frame % 12_000 < 960 ? 0.5 * Math.exp(-(frame % 12_000) / 100) : 0);
    const card = soundCard({ channels: 2, sample: (frame, channel) => burst(frame - 9600 - 480 * channel) });
    const flow = changedFlow("wright-2-gesture", (node) => {
      if (node.type === "audio-device") Object.assign(node, { kind: "live", input: "rig", channels: 2 });
      if (node.type !== "experiment-sweep") return;
      node.factors[0].real = "first, second";
      node.values[0].quick = "1600";
    });
    const unattended = startRun(flow, { env: card.env, input: "\n" });
    assert.equal(await unattended.ended, 1);
    assert.match(unattended.stderr, /needs someone to press Enter/);
    const run = await runFlow(flow, { env: card.env, input: "\n", out: unattended.out });
    assert.match(run.stdout, /^Get second ready.* Then press Enter/);
    for (const setup of ["first", "second"]) near(run.row({ setup, simulated: false }).mean, 10, 1e-6);
    const takes = join(run.out, "recordings");
    assert.deepEqual(readdirSync(join(takes, readdirSync(takes)[0])), [
      "setup=first trial=1.wav",
      "setup=second trial=1.wav",
    ]);
  });

  const unplugged = () =>
    changedFlow("schultz-1-baud-rate", (node) => {
      if (node.type === "arduino-board")
        Object.assign(node, { kind: "serial", address: join(scratchFolder(), "absent") });
    });
  for (const [what, flow, args, expected] of [
    ["an unknown flow", () => "absent", [], /no flow "absent".*schultz-1-baud-rate/],
    ["a file that is no flow", () => __filename, [], /is not a flow/],
    ["a flow with no experiment", () => "ensemble", [], /no experiment to run/],
    ["an unknown experiment", () => "schultz-2-interfaces", ["--only", "x"], /The flow has: Loop test, Route test/],
    [
      "a missing node",
      () => changedFlow("cook-uart", (node) => node.type === "debug" && (node.type = "odd")),
      [],
      /not installed: odd/,
    ],
    [
      "a bad setting",
      () => changedFlow("cook-uart", (node) => node.type === "uart-decode" && (node.baud = "x")),
      [],
      /Baud rate must be/,
    ],
    [
      "a flow with no report",
      () => changedFlow("cook-uart", (node) => node.type === "latency-stats" && (node.wires = [[]])),
      [],
      /ends in no report/,
    ],
    ["missing recordings", () => "schultz-3-pads", ["--recordings", "absent"], /no folder or file/],
    ["a board that is not plugged in", unplugged, [], /absent/],
  ]) {
    it(`fails on ${what}, and says why`, async () => {
      const run = startRun(flow(), { args });
      assert.equal(await run.ended, 1);
      assert.match(run.stderr, expected);
    });
  }
});
