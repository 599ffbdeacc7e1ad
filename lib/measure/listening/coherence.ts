/** Tells an instrument's own notes from sounds that happened to fall in their slots. */
import { mean, robustSd } from "../../base/numbers";
import { REASONS } from "./notes";
import type { Slot } from "./slot";

const LEAST_HEARD = 0.4;
/** Sounds that fall in slots by chance scatter over at least this share of them. */
const CHANCE_SCATTER = 0.55;
const STEADY_SCATTER = 0.12;

/** Those that were there, even if they cannot be timed. */
const sounded = (slots: Slot[]): Slot[] =>
  slots.filter(({ heardMs, reason }) => heardMs !== undefined || reason === REASONS.doubled);

export const soundedShare = (slots: Slot[]): number => sounded(slots).length / slots.length;

/** As a share of how far a note is sought. */
function scatterOf(slots: Slot[]): number {
  const latesMs = slots.flatMap(({ heardMs, dueMs }) => (heardMs === undefined ? [] : heardMs - dueMs));
  return robustSd(latesMs) / mean(slots.map(({ fromMs, toMs }) => (toMs - fromMs) / 2)) || 0;
}

/** An uncompensated robot scatters widely, but then nearly all its notes are there. In another song, only some are. */
export function isCoherent(slots: Slot[]): boolean {
  const scatter = scatterOf(slots);
  return scatter < CHANCE_SCATTER && soundedShare(slots) >= Math.min(0.9, LEAST_HEARD + 1.5 * scatter);
}

/** Few notes that keep time may be all that a failing robot plays. */
export const isChance = (slots: Slot[]): boolean => !isCoherent(slots) && scatterOf(slots) > STEADY_SCATTER;

/** With no pitch to go by, nearly every note must be there, and in time. */
export const isSteady = (slots: Slot[]): boolean => soundedShare(slots) >= 0.7 && scatterOf(slots) <= STEADY_SCATTER;
