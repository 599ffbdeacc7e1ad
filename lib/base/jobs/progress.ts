/** Told, as often as is convenient, what share of a job is done. */
export type Progress = (share: number) => void;

/** For one part of a job, which takes it from `from` to `to`. */
export function subProgress(progress: Progress, from: number, to: number): Progress {
  return (share) => progress(from + share * (to - from));
}
