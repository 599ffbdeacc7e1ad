/** Plays one member's notes through the planner of its dispatcher, and says what became of each. */
import { isDownbeat } from "../../midi/bars";
import type { Song } from "../../midi/song";
import { KeyPlanner, type KeyedSetup, type KeyStep } from "../keys/key-planner";
import { playBass } from "../rehearsal/bass";
import { playDrums } from "../rehearsal/drums";
import { AS_WRITTEN, DRUMBOT, GUESSED_ARM_TRAVEL_MS, type ShowSetup } from "../rehearsal/show-setup";
import { MECHBASS } from "../../profiles/string-profile";
import type { Robot } from "./member";

/** `lost` is unplayed or late. `moved` is on time at a cost that another key or tempo may spare. `altered` is harmless. */
export const FATES = {
  written: ["fine", ""],
  merged: ["fine", ""],
  folded: ["altered", "moved by octaves into range"],
  related: ["altered", "played on a related drum"],
  cut: ["altered", "cut short to free a string"],
  bend: ["altered", "with a bend to another pitch, which is not played"],
  rescued: ["moved", "moved an octave to be on time"],
  late: ["lost", "late"],
  dropped: ["lost", "left out"],
  missing: ["lost", "on a drum or key that it does not have"],
  tooClose: ["lost", "too close for an arm to move between the drums"],
  repeat: ["lost", "left out, as the key cannot repeat that fast"],
  crowded: ["lost", "left out, as too many coils would be on at once"],
  hot: ["lost", "left out, as the coil has to cool"],
} as const;

export type Fate = keyof typeof FATES;

export interface NoteFate {
  /** In song ms. */
  on: number;
  fate: Fate;
}

type Played = Pick<Song, "events" | "durationMs" | "paces">;

const KEY_FATES = {
  "no key": "missing",
  repeat: "repeat",
  "at once": "crowded",
  duty: "hot",
  stalled: "dropped",
} as const;

function* onKeys(
  { profile, ...options }: KeyedSetup,
  { events, paces }: Played,
  tempoPercent: number,
): Generator<NoteFate> {
  const planner = new KeyPlanner<number>(profile, options);
  function* fates(steps: Iterable<KeyStep<number>>): Generator<NoteFate> {
    for (const { tag: on, plan } of steps) {
      if (plan?.outcome === "dropped") yield { on, fate: KEY_FATES[plan.reason] };
      else if (plan?.outcome === "folded") yield { on, fate: profile.drums ? "related" : "folded" };
      else if (plan) yield { on, fate: plan.outcome === "merged" ? "merged" : "written" };
    }
  }
  for (const { atMs, message } of events) {
    const writtenMs = (atMs * 100) / tempoPercent;
    planner.add(message, writtenMs, atMs, message.type === "noteon" && isDownbeat(paces, atMs));
    yield* fates(planner.take(writtenMs - planner.viewMs - 1));
  }
  yield* fates(planner.take(Infinity));
}

export function* trial(robot: Robot, part: Played, tempoPercent: number): Generator<NoteFate> {
  const show: ShowSetup = {
    ...AS_WRITTEN,
    tempoPercent,
    strings: { profile: MECHBASS },
    drums: DRUMBOT,
    armTravelMs: (robot.kind === "arms" ? robot.armTravelMs : undefined) ?? GUESSED_ARM_TRAVEL_MS,
  };
  if (robot.kind === "keys") yield* onKeys(robot, part, tempoPercent);
  else if (robot.kind === "arms") {
    for (const { on, fate, tooClose } of playDrums(part, { ...show, drums: robot }))
      yield { on, fate: tooClose ? "tooClose" : fate === "played" ? "written" : fate };
  } else if (robot.kind === "strings") {
    // That a note was cut short is known only from the next one, so those that are as written wait until the end.
    const plain = [];
    for (const row of playBass(part, { ...show, strings: robot })) {
      const fate =
        row.outcome === "dropped"
          ? "dropped"
          : row.lateMs > 0
            ? "late"
            : row.rescued
              ? "rescued"
              : row.folded && "folded";
      if (fate) yield { on: row.on, fate };
      else plain.push(row);
    }
    for (const { on, cutMs, bendsTo } of plain)
      yield { on, fate: bendsTo !== undefined ? "bend" : cutMs > 0 ? "cut" : "written" };
  } else
    for (const { atMs, message } of part.events) if (message.type === "noteon") yield { on: atMs, fate: "written" };
}
