/** The listener on takes whose onsets are known: how right it is, how fast beside aubio, and its memory on a long take. */
const { execFileSync, spawnSync } = require("node:child_process");
const { readFileSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { makeTakes, PLUCKS, scoreTakes } = require("../support/hearing");
const { songFile } = require("../support/midi");
const { TUTTI } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");
const { times } = require("../support/signals");

const SETS = [
  ["seed 1", 1, {}],
  ["seed 2", 2, {}],
  ["recorded plucks", 1, { basses: PLUCKS }],
];

function judge(name, { robot, sweep, band }, verdict) {
  console.log(`\n  ${name}`);
  const scaled = (count, of, takes) => (count * takes) / of;
  verdict(
    robot.right >= scaled(130, 156, robot.takes),
    `${robot.right} of ${robot.takes} robot takes are right; the target is 130 of 156`,
  );
  verdict(robot.wrong <= scaled(4, 156, robot.takes), `${robot.wrong} are wrong; the target is 4 of 156 or fewer`);
  verdict(sweep.within2 >= 0.93, `${sweep.within2} of sweep notes are within 2 ms; the target is 0.93`);
  verdict(sweep.silentKnown >= 0.95, `${sweep.silentKnown} of silent notes are known; the target is 0.95`);
  verdict(
    band.within3 >= scaled(8, 9, band.takes) && band.wrong === 0,
    `${band.within3} of ${band.takes} bands are within 3 ms, and ${band.wrong} wrong; the target is 8 of 9, and none`,
  );
}

/** A band's take and its song, over and over. */
function repeated(stem, count) {
  const [bytes, folder] = [readFileSync(`${stem}.wav`), scratchFolder()];
  const [head, samples] = [Buffer.from(bytes.subarray(0, 44)), bytes.subarray(44)];
  head.writeUInt32LE(36 + count * samples.length, 4);
  head.writeUInt32LE(count * samples.length, 40);
  const lengthMs = (1000 * samples.length) / head.readUInt32LE(28);
  const { notes } = JSON.parse(readFileSync(`${stem}.json`, "utf8"));
  const events = times(count, (round) =>
    notes.map(({ channel, note, velocity, atMs }) => [
      Math.round(atMs + round * lengthMs),
      0x8f + channel,
      note,
      velocity,
    ]),
  );
  const [take, song] = [join(folder, "take.wav"), join(folder, "song.mid")];
  writeFileSync(take, Buffer.concat([head, ...times(count, () => samples)]));
  writeFileSync(song, songFile(events.flat()));
  return { take, song, lengthMs: count * lengthMs };
}

const ONE_CORE = ["-c", "0"];

function listenTo({ take, song }) {
  const hook = join(scratchFolder(), "peak.js");
  writeFileSync(hook, 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));');
  const startMs = performance.now();
  const command = [...ONE_CORE, process.execPath, "-r", hook, TUTTI, "listen", take, song];
  const { stdout, stderr } = spawnSync("taskset", command, { encoding: "utf8" });
  return { ms: performance.now() - startMs, megabytes: Number(stderr) / 1024, said: stdout.split("\n")[0] };
}

module.exports = function benchHearing(verdict) {
  const band = join(makeTakes(1, { sets: "band", basses: "pick", keys: "piano" }), "band-pick-piano");
  const [once, long] = [repeated(band, 1), repeated(band, 10)];
  const [short, tenfold] = [listenTo(once), listenTo(long)];
  const startMs = performance.now();
  execFileSync("taskset", [...ONE_CORE, "aubioonset", "-i", long.take]);
  const peerMs = performance.now() - startMs;
  console.log(`\nA band of three on one microphone, on one core, start-up included. ${tenfold.said}`);
  for (const [{ lengthMs }, { ms }] of [
    [once, short],
    [long, tenfold],
  ])
    verdict(
      lengthMs / ms >= 20,
      `${(lengthMs / 1000).toFixed(0)} s at ${(lengthMs / ms).toFixed(0)} times real time; the target is 20`,
    );
  console.log(`    That is ${(peerMs / tenfold.ms).toFixed(2)} times as fast as aubio, which knows no score.`);
  verdict(
    tenfold.megabytes <= 1.25 * short.megabytes,
    `${short.megabytes.toFixed(0)} MB, and ${tenfold.megabytes.toFixed(0)} MB at ten times the length; the target is a quarter more at most`,
  );

  console.log("\nSampled instruments in a synthetic room, by the reference data's own score.");
  for (const [name, seed, options] of SETS) {
    const folder = makeTakes(seed, options);
    judge(name, scoreTakes(folder), verdict);
    rmSync(folder, { recursive: true });
  }
};
