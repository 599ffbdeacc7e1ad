import type { Told } from "./told";

/** The long work that runs off Node-RED's event loop. A job's code is loaded only when it is first needed. */
export const JOBS = {
  open: async () => (await import("../audio/survey.js")).openRecording,
  simulate: async () => (await import("../audio/simulated.js")).simulateTake,
  saveSignal: async () => (await import("../audio/signals/save.js")).saveSignal,
  extract: async () => (await import("../audio/extract.js")).extractOnsets,
  spectrum: async () => (await import("../audio/spectrum/delays.js")).delaySpectrum,
  pair: async () => (await import("../pairing/job.js")).pairTake,
  analyse: async () => (await import("../stats/job.js")).analyseInputs,
  screen: async () => (await import("../experiments/patches.js")).screenPatch,
  decodeLine: async () => (await import("../line/decode.js")).decodeCapture,
  matchNotes: async () => (await import("../calibration/match.js")).matchNotes,
  calibrate: async () => (await import("../calibration/calibrate.js")).calibrate,
  gather: async () => (await import("../experiments/gather.js")).gatherRun,
  rehearse: async () => (await import("../rehearsal/job.js")).rehearseSong,
  shelveSong: async () => (await import("../show/jobs.js")).shelveSong,
  reviewSong: async () => (await import("../show/jobs.js")).reviewSong,
  report: async () => (await import("../report/save.js")).saveReport,
};

export type JobName = keyof typeof JOBS;

type Work<N extends JobName> = Awaited<ReturnType<(typeof JOBS)[N]>>;
export type InputOf<N extends JobName> = Parameters<Work<N>>[0];
export type ResultOf<N extends JobName> = Awaited<ReturnType<Work<N>>>;

export type Reply = { progress: number } | { result: unknown } | { error: Told };
