/** Files that ffmpeg, SoX and flac make, against the WAV that they were made from. */
const assert = require("node:assert/strict");
const { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { JobThreads } = require("../../dist/lib/base/jobs/threads");
const { folderOfCopies } = require("../../dist/lib/audio/codecs/copies");
const { extractOnsets } = require("../../dist/lib/audio/detectors/extract");
const { saveCueWav } = require("../../dist/lib/audio/export/cue-wav");
const { openRecording } = require("../../dist/lib/audio/recordings/survey");
const { SIMULATED_MARK } = require("../../dist/lib/audio/formats/wav");
const { converted, run } = require("../support/converters");
const { assertTimes, quietly } = require("../support/detect");
const { samplesOf } = require("../support/samples");
const { scratchFolder } = require("../support/scratch");
const { events, noisy, saved, times, wav } = require("../support/signals");

const RATE = 48_000;
const AT_MS = [200, 512.3, 777.7, 1203.1, 1600];
const pluck = (ms) => 0.7 * Math.exp(-ms / 15) * Math.cos(2 * Math.PI * 0.9 * ms);
/** Each channel is 7 ms later than the one before, so that a change of order shows. */
const channelOf = (index) =>
  noisy(
    events(
      AT_MS.map((ms) => ms + 7 * index),
      2000,
      pluck,
      { rate: RATE },
    ),
    0.002,
    index + 1,
  );
const takeOf = (encoding, channels) =>
  saved(wav(times(channels, channelOf), { rate: RATE, encoding, extensible: channels > 2 || /24|i32/.test(encoding) }));

const open = (path) => openRecording({ files: [path] }, quietly);

/** The threshold is above what a lossy codec spreads before an attack, and from one channel to another. */
function onsetsOf(recording, method = "audio") {
  const tracks = times(recording.channels, (index) => ({
    name: `${index}`,
    channel: index + 1,
    method,
    threshold: 0.3,
  }));
  return extractOnsets({ recording, tracks }, quietly).tracks.map(({ onsets }) => onsets.flatMap((page) => [...page]));
}

function withFfmpeg(program, act) {
  process.env.TUTTI_FFMPEG = program;
  try {
    return act();
  } finally {
    delete process.env.TUTTI_FFMPEG;
  }
}
const withoutFfmpeg = (act) => withFfmpeg(join(scratchFolder(), "ffmpeg"), act);

describe("audio formats", () => {
  const stereo = takeOf("i16", 2);
  const made = new Map();
  const bytesOf = (recipe) =>
    Buffer.from(made.get(recipe) ?? made.set(recipe, readFileSync(converted(stereo, recipe))).get(recipe));

  for (const [encoding, channels, recipes, needsFfmpeg] of [
    ["u8", 1, ["flac flac", "sox aiff", "sox caf", "sox w64", "ffmpeg -c:a pcm_u8 aiff"]],
    [
      "i16",
      2,
      ["flac -0 flac", "flac -8 flac", "flac --lax -l 32 -b 65535 -r 15 flac", "flac -b 193 flac", "ffmpeg flac"],
    ],
    [
      "i16",
      2,
      ["sox aiff", "sox aifc", "ffmpeg -c:a pcm_s16le aiff", "sox caf", "ffmpeg -c:a pcm_s16le caf", "ffmpeg w64"],
    ],
    ["i24", 6, ["flac --channel-map=none flac", "sox aiff", "ffmpeg -c:a pcm_s24le caf", "sox w64"]],
    ["i32", 2, ["flac -8 flac", "sox aiff", "sox caf", "ffmpeg -c:a pcm_s32le w64"]],
    ["f32", 2, ["ffmpeg -c:a pcm_f32be aiff", "ffmpeg -c:a pcm_f32le caf", "ffmpeg -c:a pcm_f32le w64"]],
    ["f64", 1, ["ffmpeg -c:a pcm_f64be aiff", "ffmpeg -c:a pcm_f64be caf"]],
    ["i16", 2, ["ffmpeg -c:a alac m4a", "ffmpeg -c:a alac caf", "flac --ogg oga", "ffmpeg wv", "sox au"], true],
    ["i24", 6, ["ffmpeg -c:a alac m4a", "ffmpeg -c:a pcm_s24le mov"], true],
  ]) {
    it(`gives the WAV's very samples and onsets for ${channels} × ${encoding} by ${recipes.join("; ")}`, () => {
      const original = takeOf(encoding, channels);
      const [samples, { levels }, onsets] = [samplesOf(original), open(original), onsetsOf(open(original), "impulse")];
      assert.ok(onsets.every((track) => track.length >= AT_MS.length));
      for (const recipe of recipes) {
        // Under a false name.
        const path = saved(readFileSync(converted(original, recipe)), "take.mp3");
        const recording = needsFfmpeg ? open(path) : withoutFfmpeg(() => open(path));
        assert.deepEqual([recording.lossy, recording.warnings, recording.levels], [undefined, [], levels], recipe);
        assert.deepEqual(samplesOf(path), samples, recipe);
        assert.deepEqual(onsetsOf(recording, "impulse"), onsets, recipe);
        assert.deepEqual(readdirSync(dirname(path)), ["take.mp3"]);
      }
    });
  }

  it("reads FLAC of full-scale noise, of digital silence, and with unused low bits", () => {
    const noise = (seed) => noisy(new Float64Array(20_000), 2, seed);
    const coarse = noise(3).map((x) => Math.round(20 * x) / 128);
    for (const encoding of ["i16", "i32"]) {
      for (const channels of [
        [noise(1), noise(1).map((x) => -x)],
        [noise(1), noise(2)],
        [coarse, coarse.map(() => 0)],
      ]) {
        const original = saved(wav(channels, { encoding, extensible: true }));
        assert.deepEqual(samplesOf(converted(original, "flac flac")), samplesOf(original));
      }
    }
  });

  it("reads what was written to a pipe, with no lengths in its header", () => {
    for (const format of ["flac", "aiff", "caf", "w64"]) {
      const path = saved(run("ffmpeg", ["-i", stereo, "-f", format, "-"]));
      assert.deepEqual([samplesOf(path), open(path).warnings], [samplesOf(stereo), []], format);
    }
  });

  for (const [recipe, lossy, channels, isShifted, needsFfmpeg] of [
    ["ffmpeg mp3", "MP3", 2],
    ["ffmpeg -q:a 2 -ar 22050 mp3", "MP3", 1],
    ["ffmpeg -write_xing 0 -write_id3v1 1 -metadata title=Take mp3", "MP3", 1, true],
    ["ffmpeg mp2", "MP2", 2, true],
    ["ffmpeg -c:a libvorbis ogg", "Vorbis", 6],
    ["sox ogg", "Vorbis", 1],
    ["sox -e a-law wav", "A-law", 2],
    ["ffmpeg -c:a pcm_mulaw aiff", "µ-law", 1],
    ["ffmpeg -c:a adpcm_ima_wav wav", "IMA ADPCM", 2],
    ["ffmpeg m4a", "AAC", 2, false, true],
    ["ffmpeg aac", "AAC", 1, true, true],
    ["ffmpeg opus", "Opus", 2, false, true],
    ["ffmpeg webm", "Opus", 1, true, true],
    ["ffmpeg -f lavfi -i color=s=32x32:d=2 mp4", "AAC", 2, false, true],
    ["sox -e ms-adpcm wav", "ADPCM", 1, false, true],
  ]) {
    it(`keeps the intervals of ${channels} channels by ${recipe}, and says that they are lossy`, () => {
      const path = converted(takeOf("i16", channels), recipe);
      const recording = needsFfmpeg ? open(path) : withoutFfmpeg(() => open(path));
      assert.deepEqual([recording.lossy, recording.channels, recording.warnings.length], [lossy, channels, 1]);
      assert.match(recording.warnings[0], /lossy/);
      assert.match(recording.source, /lossy/);
      const found = onsetsOf(recording);
      const shiftMs = isShifted ? found[0][0] - AT_MS[0] : 0;
      // The fourth of six is the subwoofer's, which the codec filters.
      for (const [index, onsets] of found.entries()) {
        if (index !== 3)
          assertTimes(
            onsets,
            AT_MS.map((ms) => ms + 7 * index + shiftMs),
            1,
          );
      }
    });
  }

  it("decodes A-law, µ-law and IMA ADPCM to the samples that SoX does, to the last block", () => {
    const sweep = Float64Array.from({ length: 150_001 }, (_, i) => Math.sin(i / 50) * (i / 100_000));
    for (const channels of [[sweep], [sweep, sweep.toReversed()]]) {
      for (const law of ["a-law", "mu-law", "ima-adpcm"]) {
        const path = converted(saved(wav(channels, { encoding: "i16" })), `sox -e ${law} wav`);
        const [ours, theirs] = [samplesOf(path), samplesOf(converted(path, "sox -e signed -b 16 wav"))];
        assert.ok(ours[0].length >= sweep.length && ours[0].length <= theirs[0].length, law);
        const most = law === "ima-adpcm" ? 2 ** -15 : 0;
        assert.ok(
          ours.every((x, channel) => x.every((sample, i) => Math.abs(sample - theirs[channel][i]) <= most)),
          law,
        );
      }
    }
  });

  const OGG = "ffmpeg -c:a libvorbis -page_duration 100000 ogg";
  const OPUS = "ffmpeg -page_duration 100000 opus";

  it("reads a file that is cut short as far as it goes, and says so", () => {
    const recipes = ["flac flac", "sox aiff", "sox caf", "sox w64", "ffmpeg mp3", OGG, OPUS, "sox -e ima-adpcm wav"];
    for (const recipe of [...recipes, "ffmpeg -movflags +faststart m4a", "ffmpeg webm"]) {
      const bytes = bytesOf(recipe);
      const { warnings, durationMs } = open(saved(bytes.subarray(0, Math.floor(0.7 * bytes.length))));
      assert.match(warnings.join(), /ends before/, recipe);
      assert.ok(durationMs > 800 && durationMs < 1700, `${recipe}: ${durationMs}`);
    }
    assert.throws(() => open(saved(bytesOf("ffmpeg m4a").subarray(0, 9000))), /an M4A file, but it is cut short/);
  });

  it("refuses a file that has lost a stretch, whose later onsets would be early", () => {
    for (const [recipe, name] of [
      ["flac flac", "FLAC"],
      ["ffmpeg mp3", "MP3"],
      [OGG, "Vorbis"],
      [OPUS, "Opus"],
      ["ffmpeg m4a", "M4A"],
    ]) {
      const bytes = bytesOf(recipe);
      bytes.fill(0, bytes.length >> 1, (bytes.length >> 1) + 2000);
      assert.throws(() => open(saved(bytes)), new RegExp(`${name} file, but it is damaged`), recipe);
    }
    assert.deepEqual(
      readdirSync(folderOfCopies()).filter((name) => name.endsWith(".part")),
      [],
    );
  });

  it("refuses recordings that were joined end to end, and a video with no sound", () => {
    for (const recipe of ["ffmpeg mp3", OGG]) {
      assert.throws(() => open(saved(Buffer.concat([bytesOf(recipe), bytesOf(recipe)]))), /joined end to end/);
    }
    assert.throws(() => open(saved(bytesOf("ffmpeg -f lavfi -i color=s=32x32:d=1 -an mp4"))), /no sound track/);
  });

  it("says how to convert when there is no ffmpeg, and when ffmpeg cannot be run", () => {
    const path = saved(bytesOf("ffmpeg m4a"));
    assert.throws(
      () => withoutFfmpeg(() => open(path)),
      /an M4A file, .*not installed.*ffmpeg -i take.m4a converted.wav/,
    );
    assert.throws(() => withFfmpeg(saved("no program"), () => open(path)), /did not start/);
    const crashing = saved("#!/bin/sh\nkill -9 $$\n", "ffmpeg");
    chmodSync(crashing, 0o755);
    assert.throws(() => withFfmpeg(crashing, () => open(path)), /hung or crashed/);
  });

  it("gives ffmpeg a file of any name as a file, and no playlist at all", () => {
    for (const name of ["-i.m4a", "concat:a|b.m4a", `it's "$HOME"; %03d\n¿é.m4a`, "list.m3u8"]) {
      assert.equal(open(saved(bytesOf("ffmpeg m4a"), name)).lossy, "AAC", name);
    }
    for (const list of [`#EXTM3U\n#EXTINF:2,\n${stereo}\n`, `ffconcat version 1.0\nfile '${stereo}'\n`]) {
      assert.throws(() => open(saved(list, "take.m4a")), /a playlist/);
    }
  });

  it("decodes once, and again for a kept handle whose copy has gone or whose file has changed", () => {
    const path = saved(bytesOf("ffmpeg -c:a alac m4a"));
    const kept = JSON.parse(JSON.stringify(open(path)));
    const onsets = withoutFfmpeg(() => onsetsOf(kept));
    rmSync(folderOfCopies(), { recursive: true });
    assert.deepEqual(onsetsOf(kept), onsets);
    copyFileSync(converted(stereo, "ffmpeg -t 1 flac"), path);
    assert.deepEqual(onsetsOf(kept)[0].map(Math.round), onsets[0].slice(0, 3).map(Math.round));
  });

  it("leaves no copy behind when a process ends, and clears those of one that was killed", () => {
    const [temporary, script] = [scratchFolder(), join(scratchFolder(), "open.js")];
    writeFileSync(
      script,
      `process.env.TMPDIR = process.argv[2];
      require(${JSON.stringify(require.resolve("../../dist/lib/audio/recordings/survey"))}).openRecording({ files: [process.argv[3]] }, () => {});
      if (process.argv[4]) process.kill(process.pid, "SIGKILL");`,
    );
    const args = [script, temporary, saved(bytesOf("flac flac"))];
    assert.throws(() => run(process.execPath, [...args, "die"]), { signal: "SIGKILL" });
    assert.equal(readdirSync(temporary).length, 1);
    run(process.execPath, args);
    assert.deepEqual(readdirSync(temporary), []);
  });

  it("leaves no process behind when a decoding is cancelled", async () => {
    const [program, pidFile] = ["ffmpeg", "pid"].map((name) => join(scratchFolder(), name));
    writeFileSync(program, `#!/bin/sh\necho $$ > "${pidFile}.new"\nmv "${pidFile}.new" "${pidFile}"\nexec sleep 20\n`);
    chmodSync(program, 0o755);
    const [controller, files] = [new AbortController(), [converted(stereo, "ffmpeg m4a")]];
    const threads = new JobThreads(require.resolve("../../dist/lib/app/jobs/worker"));
    const opening = withFfmpeg(program, () => threads.run({ name: "open", input: { files } }, controller));
    while (!existsSync(pidFile)) await Promise.race([sleep(10), opening]);
    controller.abort(new Error("Cancelled."));
    await assert.rejects(opening, /Cancelled/);
    // Signal 0 finds a zombie too.
    assert.throws(() => process.kill(Number(readFileSync(pidFile, "utf8")), 0), { code: "ESRCH" });
  });

  it("knows a simulated take after it has been converted", () => {
    const simulated = saved(wav([channelOf(0)], { before: [["LIST", `INFOICMT\x14\0\0\0${SIMULATED_MARK}\0\0`]] }));
    for (const format of ["flac", "mp3", "m4a", "aiff"]) {
      assert.equal(open(converted(simulated, `ffmpeg ${format}`)).simulated, true, format);
    }
    assert.equal(open(saved(bytesOf("flac flac"))).simulated, false);
  });

  it("exports markers and samples that ffmpeg reads back", () => {
    const markers = times(250, (index) => ({ ms: 7.3 * index, label: `Bäss 🎸 ${index}` }));
    for (const [encoding, channels] of [
      ["i16", 1],
      ["i24", 3],
      ["f32", 2],
      ["f32", 5],
    ]) {
      const [original, path] = [takeOf(encoding, channels), join(scratchFolder(), "marked.wav")];
      saveCueWav(open(original), markers, path);
      const { chapters } = JSON.parse(run("ffprobe", ["-of", "json", "-show_chapters", path]));
      assert.deepEqual(
        chapters.map(({ start, tags }) => [start, tags.title]),
        markers.map(({ ms, label }) => [Math.round((ms * RATE) / 1000), label]),
      );
      assert.deepEqual(samplesOf(converted(path, "ffmpeg -c:a pcm_f32le wav")), samplesOf(original), encoding);
    }
  });
});
