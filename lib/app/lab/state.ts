/** What the Lab page is told. It holds no path and no node's setting, and the page shows all of it as text. */
import type { Strip } from "../../measure/evidence/evidence";
import type { Size } from "../../measure/experiments/plan";
import type { Purpose } from "../../measure/experiments/progress";
import type { FILE_UNITS, Measure, TrackView } from "./take-choices";

export type { TrackView };

export interface WiringNote {
  steps: string[];
  remarks: string[];
}

export interface ExperimentView {
  id: string;
  title: string;
  about: string;
  isCalibration: boolean;
  /** No device is real. */
  simulated: boolean;
  /** Such as "sound card". */
  simulatedParts: string[];
  wiring: WiringNote;
  usesBoards: boolean;
  /** It records, so it has input levels. */
  listens: boolean;
  takesUploads: boolean;
  tracks: TrackView[];
  factors: { name: string; levels: string[] }[];
  sizes: {
    size: Size;
    trials: number;
    /** Of each trial, such as "4002 events", where the flow makes that plain. */
    extent?: string;
    /** How many trials an interrupted run has finished. */
    saved?: number;
  }[];
  /** Why it cannot run at some size, or at all. */
  problem?: string;
}

export interface Meter {
  peakDb: number;
  state: "good" | "quiet" | "noise" | "silent" | "clipped";
}

export interface Activity {
  purpose: Purpose;
  state: "starting" | "running" | "waiting" | "reporting" | "finished" | "cancelled" | "failed";
  done: number;
  of: number;
  leftMs?: number;
  elapsedMs: number;
  /** The current condition, what the person must do, or what went wrong. */
  text: string;
  /** An error that has not ended the run. */
  trouble?: string;
  simulated: boolean;
  /** By channel. */
  meters: Meter[];
  /** Its report. */
  run?: string;
}

export const isUnderWay = (activity?: Pick<Activity, "state">): boolean =>
  activity !== undefined && ["starting", "running", "waiting"].includes(activity.state);

export interface RunCard {
  id: string;
  title: string;
  date: string;
  simulated: boolean;
  verdict: { pass: boolean | null; text: string };
  /** Something must be settled before it can pass or fail, and `verdict` says what. */
  isInDoubt?: boolean;
  /** Its figures cannot be read, and `verdict` says why. Its files can still be downloaded. */
  isDamaged?: boolean;
}

export interface TakeView {
  id: string;
  experiment: string;
  name: string;
  durationMs: number;
  simulated: boolean;
  /** The codec, if it lost something. */
  lossy?: string;
  /** None, if it is not sound. */
  channels: (Meter & { label: string })[];
  measures: Measure[];
  measure: Measure;
  /** Of that measure, as they have been chosen. */
  tracks: TrackView[];
  unit: keyof typeof FILE_UNITS;
  /** By track: its channel. */
  assigned: Record<string, number>;
  /** At first, as far as its name gives it. */
  condition: Record<string, string>;
}

export interface Waveform {
  tracks: {
    name: string;
    count: number;
    wide: Strip;
    close: Strip;
    centreMs: number;
    /** The one in the close-up, from 1. */
    event: number;
    markMs?: number;
  }[];
  warnings: string[];
}

export interface CalibrationView {
  id: string;
  instrument: string;
  /** A date and time in ISO 8601. */
  at: string;
  summary: string;
  simulated: boolean;
  applied: boolean;
}

/** What seldom changes. */
export interface Catalogue {
  experiments: ExperimentView[];
  runs: RunCard[];
  /** How many older runs are not listed. */
  olderRuns: number;
  takes: TakeView[];
  calibrations: CalibrationView[];
  problems: string[];
  filesUrl: string;
  largestUploadBytes: number;
}

export interface LabState {
  /** Changes with the catalogue, which is sent only then or when a browser says hello. */
  edition: string;
  catalogue?: Catalogue;
  /** By experiment. */
  activities: Record<string, Activity>;
  /** To the latest requests. Every browser gets them all, and knows its own by the ticket. */
  answers: { ticket: string; refusal?: string }[];
}

/** The charts and findings are markup, made by `report/html.ts`, in which every name is escaped. */
export interface RunSummary {
  runs: RunCard[];
  warnings: string[];
  /** Whether anything polls, if that was tested. */
  polling?: string;
  /** What an analysis of the whole experiment found, such as a fitted curve. */
  findings?: string;
  sections: { title: string; lead: string; charts: string[] }[];
  table: { head: string[]; rows: string[][] };
}
