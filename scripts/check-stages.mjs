// Which checks may run side by side. A system test that is in neither list runs alone, which is safe but slow.
// That is the place for one that both works hard and asserts on real time, as the Show page's does.

/** These assert nothing about real time, so they share the processor. The longest come first, to end together. */
const SHARING = [
  "alsa",
  "install",
  "hearing",
  "examples",
  "editor",
  "lab",
  "band",
  "experiments",
  "run",
  "command",
  "released",
  "start",
  "passwords",
  "python",
  "lab-editor",
  "audio-formats",
  "reconnect",
  "other-websites",
  "songs",
  "planner",
  "statistics",
  "recordings",
  "disk-full",
  "midi-files",
  "straddle",
  "peers",
  "uploads",
  "priority",
  "arduino-trigger",
];

/** These play in real time and mostly wait. They run beside each other, and beside nothing that works hard. */
const WAITING = ["faults", "calibration", "serial", "boards", "live-audio", "listening", "install-service", "coils"];

/** More would gain nothing, since the longest job then decides. */
const MOST_AT_ONCE = 4;

const MOCHA = [process.execPath, "node_modules/mocha/bin/mocha.js", "--timeout", "120000"];

/** @type {(name: string) => import("./jobs.mjs").Job} */
function systemTest(name) {
  const file = `test/system/${name}.test.js`;
  return { name: file, command: [...MOCHA, file] };
}

/**
 * `files` are those of test/system/. `others` are further jobs that can share the processor.
 * @type {(files: string[], others: import("./jobs.mjs").Job[], cores: number) => import("./jobs.mjs").Stage[]}
 */
export function stagesOf(files, others, cores) {
  const names = files.flatMap((file) => /^(.*)\.test\.js$/.exec(file)?.[1] ?? []).sort();
  const listed = [...SHARING, ...WAITING];
  const missing = listed.find((name) => !names.includes(name));
  if (missing) throw new Error(`scripts/check-stages.mjs lists "${missing}", but test/system/ has no such test.`);
  const atOnce = Math.min(cores, MOST_AT_ONCE);
  const [longest, rest] = [SHARING.slice(0, 1).map(systemTest), SHARING.slice(1).map(systemTest)];
  return [
    { atOnce, jobs: [...longest, ...others, ...rest] },
    { atOnce, jobs: WAITING.map(systemTest) },
    { atOnce: 1, jobs: names.filter((name) => !listed.includes(name)).map(systemTest) },
  ];
}
