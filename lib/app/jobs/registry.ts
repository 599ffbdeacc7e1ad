/** The long work that runs off Node-RED's event loop. A job's code is loaded only when it is first needed. */
export const JOBS = {
  open: async () => (await import("../../audio/recordings/survey.js")).openRecording,
  simulate: async () => (await import("../../sim/audio/render-take.js")).simulateTake,
  saveSignal: async () => (await import("../../audio/recordings/save-signal.js")).saveSignal,
  extract: async () => (await import("../../audio/detectors/extract.js")).extractOnsets,
  saveOnsets: async () => (await import("../../audio/export/save-onsets.js")).saveOnsets,
  exportTake: async () => (await import("../../measure/report/export-take.js")).exportTake,
  spectrum: async () => (await import("../../measure/spectrum/delays.js")).delaySpectrum,
  pair: async () => (await import("../../measure/evidence/pair-take.js")).pairTake,
  analyse: async () => (await import("../../measure/stats/job.js")).analyseInputs,
  screen: async () => (await import("../../measure/experiments/patches.js")).screenPatch,
  decodeUart: async () => (await import("../../measure/uart-capture/decode.js")).decodeCapture,
  matchNotes: async () => (await import("../../measure/calibration/match.js")).matchNotes,
  calibrate: async () => (await import("../../measure/calibration/calibrate.js")).calibrate,
  calibrateKeys: async () => (await import("../../measure/calibration/keys/calibrate.js")).calibrateKeys,
  gather: async () => (await import("../../measure/experiments/gather.js")).gatherRun,
  rehearse: async () => (await import("../../play/rehearsal/job.js")).rehearseSong,
  rehearseKeys: async () => (await import("../../play/rehearsal/job.js")).rehearseSongOnKeys,
  rehearseBand: async () => (await import("../../play/band/job.js")).rehearseSongOnBand,
  storeSong: async () => (await import("../show/jobs.js")).storeSong,
  reviewSong: async () => (await import("../show/jobs.js")).reviewSong,
  waveform: async () => (await import("../lab/waveform.js")).drawWaveform,
  analyseFiles: async () => (await import("../lab/file-analysis.js")).analyseFiles,
  report: async () => (await import("../../measure/report/save.js")).saveReport,
};

export type JobName = keyof typeof JOBS;

type Work<N extends JobName> = Awaited<ReturnType<(typeof JOBS)[N]>>;
export type InputOf<N extends JobName> = Parameters<Work<N>>[0];
export type ResultOf<N extends JobName> = Awaited<ReturnType<Work<N>>>;
