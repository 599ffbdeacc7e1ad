const assert = require("node:assert/strict");
const { spawn, spawnSync } = require("node:child_process");
const { once } = require("node:events");
const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { listAudioDevices } = require("../../dist/lib/audio/live/devices");
const { recordLive } = require("../../dist/lib/audio/live/record");
const { readSignal } = require("../../dist/lib/audio/signals/stimulus");
const { UNSCALED } = require("../../dist/lib/audio/formats/samples");
const { AudioFile } = require("../../dist/lib/audio/file/audio-file");
const { childrenOf, end, isRunning, TUTTI, until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { soundCard } = require("../support/sound-card");

/** Every 24-bit value names its frame and channel. */
const counting = (frame, channel) => (frame * 8 + channel - 2 ** 22) / 2 ** 23;
const stimulus = readSignal({ signal: "impulses", count: 2, rateHz: 10, levelDb: -6.020599913279624 });

function read(path) {
  const file = new AudioFile(path);
  const tracks = Array.from({ length: file.layout.channels }, () => new Float32Array(file.layout.frames));
  tracks.forEach((track, channel) => file.read(channel, 0, track, UNSCALED));
  file.close();
  return { ...file.layout, tracks };
}

function assertUnbroken({ tracks }) {
  const first = (tracks[0][0] * 2 ** 23 + 2 ** 22) / 8;
  const wrong = tracks.map((track, channel) => track.findIndex((x, i) => x !== counting(first + i, channel)));
  assert.deepEqual(wrong, new Array(tracks.length).fill(-1));
}

describe("live audio", () => {
  const { env } = process;
  let path;
  beforeEach(() => (path = join(scratchFolder(), "take.wav")));
  afterEach(() => (process.env = env));

  function plugIn(options, moreEnv) {
    const card = soundCard({ sample: counting, ...options });
    process.env = { ...env, ...card.env, ...moreEnv };
    return card;
  }

  function record(card, plan) {
    const others = childrenOf(process.pid);
    const levels = [];
    const events = { started: () => undefined, levels: (peaks) => levels.push(peaks) };
    const take = recordLive({ input: "rig", output: "rig", ...card }, { path, until: Infinity, ...plan }, events);
    const pid = childrenOf(process.pid).find((one) => !others.includes(one));
    return { ...take, pid, levels, running: () => until(() => levels.length > 0, "levels") };
  }

  for (const channels of [4, 8]) {
    it(`records ${channels} channels bit for bit, for exactly the time asked`, async () => {
      plugIn({ channels });
      assert.deepEqual(await record({ channels }, { until: 750 }).finished, []);
      const wav = read(path);
      assert.deepEqual([wav.sampleRate, wav.channels, wav.frames], [48_000, channels, 36_000]);
      assertUnbroken(wav);
    });
  }

  it("plays the stimulus on two outputs, and ends after it", async () => {
    const card = plugIn();
    await record({}, { until: "stimulus", stimulus }).finished;
    const sounding = [...card.played().entries()].filter(([, sample]) => sample !== 0);
    assert.deepEqual(
      sounding,
      [24_000, 24_001, 33_600, 33_601].map((at) => [at, 0.5]),
    );
    assert.ok(read(path).frames >= 24_000);
  });

  it("gives a short recording when stopped before it has started", async () => {
    plugIn();
    const take = record();
    take.stop();
    assert.deepEqual(await take.finished, []);
    assert.equal(read(path).frames, 4800);
  });

  it("keeps the recording when the recording process is killed", async () => {
    plugIn();
    const take = record();
    await take.running();
    const [arecord] = childrenOf(take.pid);
    process.kill(take.pid, "SIGKILL");
    assert.match((await take.finished).join(), /ended early.*crashed \(SIGKILL\)/);
    assertUnbroken(read(path));
    await until(() => !isRunning(arecord), "arecord to end");
  });

  it("keeps the recording when the input is lost", async () => {
    plugIn();
    const take = record();
    await take.running();
    process.kill(childrenOf(take.pid)[0], "SIGKILL");
    assert.match((await take.finished).join(), /ended early.*"Test rig" failed/);
    assertUnbroken(read(path));
  });

  it("ends with its parent, leaving a file that opens", async () => {
    plugIn();
    const script = `require(process.argv[1]).recordLive({ input: "rig" }, { path: process.argv[2], until: 1e6 },
      { started: () => console.log("started"), levels() {} })`;
    const parent = spawn(process.execPath, ["-e", script, require.resolve("../../dist/lib/audio/live/record"), path]);
    await once(parent.stdout, "data");
    const [recorder] = childrenOf(parent.pid);
    const started = [recorder, ...childrenOf(recorder)];
    await end(parent, "SIGKILL");
    await until(() => !started.some(isRunning), "the recorder to end");
    assertUnbroken(read(path));
  });

  it("never replaces a file, and makes none for a device that is not there", async () => {
    plugIn();
    await assert.rejects(record({ input: "gone" }).finished, /no audio input "gone".*"Test rig" \(rig\)/);
    assert.equal(existsSync(path), false);
    writeFileSync(path, "mine");
    await assert.rejects(record().finished, /Cannot write/);
    assert.equal(readFileSync(path, "utf8"), "mine");
  });

  it("says where ALSA may convert, in the list and in the take", async () => {
    plugIn();
    const { stdout } = spawnSync(process.execPath, [TUTTI, "ports"], { encoding: "utf8", env: process.env });
    assert.match(stdout, /^ {2}rig {2}Test rig \(8 channels, 48000 Hz\)$/m);
    assert.match(stdout, /^ {2}converted {2}Converted rig \(2 channels, 48000 Hz, may resample\)$/m);
    assert.match((await record({ input: "converted" }, { until: 50 }).finished).join(), /may resample/);
  });

  it("says what to install", async () => {
    plugIn({ seconds: 0 }, { PATH: scratchFolder() });
    assert.match((await listAudioDevices()).problem, /apt install alsa-utils/);
    await assert.rejects(record().finished, /apt install alsa-utils/);
  });

  it("records and plays through decibri, as on macOS and Windows", async () => {
    const card = plugIn({ channels: 2, float: true }, { TUTTI_AUDIO: "decibri" });
    await record({ input: "alsa:rig", output: "alsa:rig" }, { until: "stimulus", stimulus }).finished;
    assertUnbroken(read(path));
    assert.equal(card.played().filter((sample) => sample === 0.5).length, 4);
  });
});
