/** Describes a deployed experiment to an operator, from its flow alone. */
import { type Track, TRACKS } from "../../audio/detectors/tracks";
import { knownLevels } from "../../measure/experiments/named-recordings";
import { outlineOf, type SweepPlan } from "../../measure/experiments/outline";
import { type FactorPlan, SIZES, type Trial } from "../../measure/experiments/plan";
import { type Config, configsAmong, setupOf } from "../../measure/experiments/setup";
import type { RunFolder } from "../../measure/experiments/store";
import { parse, problemWith, toNumber } from "../../base/schema";
import type { Wiring } from "../../play/routing/wiring";
import { counted, messageOf } from "../../base/words";
import type { ExperimentView, TrackView } from "./state";
import { textOf, unmarked, wiringNoteOf } from "./wiring-note";

export interface Experiment {
  view: ExperimentView;
  factors: FactorPlan[];
  /** The tracks of its onset-extract nodes, with all their settings. */
  detectors: Track[];
  /** The nodes that its messages reach. */
  onward: Set<string>;
  makesReport: boolean;
}

export interface Deployment {
  configs: Config[];
  wiring: Wiring;
  /** By fingerprint. */
  unfinished: Map<unknown, RunFolder>;
  /** Of an onset-extract node that names none. */
  usualTracks: unknown;
}

function detectorsOf({ type, tracks: given }: Config, usual: unknown): Track[] {
  const tracks = given ?? usual;
  return type !== "onset-extract" || problemWith(TRACKS, tracks) ? [] : parse(TRACKS, tracks);
}

function tracksOf(config: Config, usual: unknown): TrackView[] {
  const fixed = (name: string, channel: unknown, fallback: number): TrackView => ({
    name,
    channel: toNumber(channel) || fallback,
    isFixed: true,
  });
  if (config.type === "uart-decode") return [fixed("MIDI line", config.channel, 1)];
  if (config.type === "delay-spectrum")
    return [fixed("stimulus", config.stimulusChannel, 1), fixed("response", config.responseChannel, 2)];
  return detectorsOf(config, usual).map(({ name, channel, method }) => ({ name, channel, method, isFixed: false }));
}

function extentOf(trial?: Trial): string | undefined {
  const [property, value] = trial?.sets.find(([name]) => /(^|\.)(count|durationMs)$/.test(name)) ?? [];
  if (typeof value !== "number") return undefined;
  return property?.endsWith("count") ? `${counted(value, "event")} each` : `${value / 1000} s each`;
}

function sizesOf(
  plan: SweepPlan,
  onward: Set<string>,
  { configs, unfinished }: Deployment,
): Pick<ExperimentView, "sizes" | "problem"> {
  const sizes: ExperimentView["sizes"] = [];
  try {
    for (const size of SIZES) {
      const { trials, fingerprint } = outlineOf(plan, size, configs, onward);
      const folder = unfinished.get(fingerprint);
      const saved = folder ? trials.filter((_, index) => folder.has(index)).length : 0;
      sizes.push({ size, trials: trials.length, extent: extentOf(trials[0]), ...(saved > 0 && { saved }) });
    }
    return { sizes };
  } catch (error) {
    return { sizes, problem: messageOf(error) };
  }
}

/** In the place of `plan`, a sweep that could not be set up has the reason. */
export function describeExperiment(id: string, plan: SweepPlan | string, deployment: Deployment): Experiment {
  const { configs, wiring, usualTracks } = deployment;
  const onward = wiring.downstream(id);
  const nodes = configsAmong(configs, onward);
  const [sweep = { id, type: "" }] = configsAmong(configs, new Set([id]));
  const has = (type: string): boolean => nodes.some((node) => node.type === type);
  const tracks = nodes.flatMap((node) => tracksOf(node, usualTracks));
  const isBroken = typeof plan === "string";
  const factors = isBroken ? [] : plan.factors;
  const title = isBroken ? textOf(sweep.name) || "Experiment" : plan.title;
  const [, recordingWires] = Array.isArray(sweep.wires) ? (sweep.wires as unknown[][]) : [];
  const about = textOf(sweep.info) || textOf(configs.find((tab) => tab.id === sweep.z)?.info);
  const { isReal, simulatedParts } = setupOf(configs, onward, null);

  const view: ExperimentView = {
    id,
    title,
    about: unmarked(about.split(/\n\s*\n/)[0] ?? ""),
    isCalibration: nodes.some(({ type }) => type.includes("calibrat")),
    simulated: !isReal,
    simulatedParts,
    wiring: wiringNoteOf(sweep, configs),
    usesBoards: has("arduino-trigger"),
    listens: nodes.some(({ type, action }) => type === "audio-capture" && (action === "record" || action === "start")),
    takesUploads: !isBroken && Boolean(recordingWires?.length),
    tracks: tracks.filter(({ name }, index) => tracks.findIndex((other) => other.name === name) === index),
    factors: factors.map((factor) => ({
      name: factor.name,
      levels: [...new Set(knownLevels(factor).map(({ label }) => label))].slice(0, 200),
    })),
    ...(isBroken
      ? { sizes: [], problem: `Its settings must be put right in the editor. ${plan}` }
      : sizesOf(plan, onward, deployment)),
  };
  const detectors = nodes.flatMap((node) => detectorsOf(node, usualTracks));
  return { view, factors, detectors, onward, makesReport: has("latency-report") };
}
