import { DrumMapper } from "../instruments/drum-mapper";
import type { Part } from "./bass";
import type { ShowSetup } from "./show-setup";

export interface DrumHit {
  /** In song ms. */
  on: number;
  written: number;
  /** `related` is played on a similar drum, and `missing` on none. */
  fate: "played" | "related" | "missing";
  /** Its arm struck another drum too short a time before. */
  tooClose: boolean;
}

/** Plays a part through the live node's mapper, and follows each arm from drum to drum. */
export function playDrums({ events }: Part, { drums, armTravelMs, tempoPercent }: ShowSetup): DrumHit[] {
  const mapper = new DrumMapper(drums);
  const arms = drums.arms.filter(({ enabled }) => enabled).map((arm) => ({ ...arm, atNote: -1, struckMs: -Infinity }));
  return events.flatMap(({ atMs, message }): DrumHit[] => {
    if (message.type !== "noteon") return [];
    const hit = mapper.map(message.note);
    const fate = hit.outcome === "played" ? "played" : hit.outcome === "folded" ? "related" : "missing";
    const row = { on: atMs, written: message.note, fate, tooClose: false } as const;
    if (hit.outcome === "dropped") return [row];
    const arm = arms.find((one) => one.drums.some(({ robotNote }) => robotNote === hit.note));
    if (!arm) return [row];
    const nowMs = (atMs * 100) / tempoPercent;
    // An arm that cannot get there stays where it is, so one hit that is too close does not condemn the next.
    if (arm.atNote !== hit.note && nowMs - arm.struckMs < armTravelMs - 1e-6) return [{ ...row, tooClose: true }];
    Object.assign(arm, { atNote: hit.note, struckMs: nowMs });
    return [row];
  });
}
