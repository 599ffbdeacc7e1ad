/** From the rough time of each of an instrument's notes to its onset, or to the reason why it has none. */
import { groupBy } from "../../base/lists";
import { median, robustSd } from "../../base/numbers";
import { onsetAt } from "./attack";
import { definedTimes, settle } from "./consensus";
import type { Instrument } from "./instrument";
import { type Reason, REASONS } from "./notes";
import { EARLIEST_MS, NEAR_MS, oddsOf, type Onset } from "./onset";
import { isAlone, type Slot, timeOf } from "./slot";
import { layOn } from "./template";

const KEPT_MODELS = 6;
/** Of one strike, and of the start on which all the strikes of its kind agree. */
const [LEAST_CERTAINTY, LEAST_MARGIN] = [0.4, 0.3];
/** A note further than this from its instrument's usual lateness needs firmer evidence. */
const [ODD_MS, ODD_SDS] = [8, 3];

interface Usual {
  lateMs: number;
  swellMs: number;
  likeness: number;
  models: Onset[];
}

/**
 * Looks for the waveform alone, around where the note was due. That finds a note whose rise another sound hid. It
 * accepts only a waveform that is there, and so pulls no answer towards the score.
 */
function lookAgain(slot: Slot, { lateMs, swellMs, likeness, models }: Usual): Onset | undefined {
  const onset = onsetAt(slot, slot.dueMs + lateMs + Math.max(swellMs, slot.isPitched ? 12 : 5), 1);
  Object.assign(onset, { odds: oddsOf(onset, swellMs).map((odds) => 0.6 * odds), clarity: 0 });
  layOn(onset, models);
  const isLike = (onset.likeness ?? 0) >= Math.max(0.35, 0.6 * likeness) && onset.certainty > 0.6;
  return isLike && onset.ms > slot.fromMs && onset.ms < slot.toMs ? onset : undefined;
}

function isFirmlyHeard(slot: Slot, usual: Usual): boolean {
  const { onset, pick, neighbours } = slot;
  if (!onset || !pick || onset.certainty < 0.8) return false;
  const { likeness = 0, ms } = onset;
  const sharing = neighbours.filter((other) => Math.abs(timeOf(other) - ms) < NEAR_MS);
  if (sharing.some((other) => other.instrument === slot.instrument)) return false;
  if (likeness >= Math.max(0.5, 0.6 * usual.likeness)) return true;
  return sharing.length === 0 && likeness >= 0.7 * usual.likeness && pick.level > (isAlone(slot) ? 0.2 : 0.4);
}

/** A faint sound is no sound of the note if it is far from its place, or alone and unlike the instrument's. */
function whyUnsure(slot: Slot): Reason {
  const { onset, pick, dueMs } = slot;
  const isOthers = Math.abs(timeOf(slot) - dueMs) > EARLIEST_MS || (isAlone(slot) && (onset?.likeness ?? 0) < 0.35);
  return isOthers && (pick?.level ?? 0) < 0.4 ? REASONS.silent : REASONS.masked;
}

function reconsider(slot: Slot, usual: Usual): void {
  const { onset } = slot;
  if (onset) layOn(onset, usual.models);
  const likeness = onset?.likeness ?? 0;
  const isFirm = isFirmlyHeard(slot, usual);
  const other = lookAgain(slot, usual);
  if (other && !(isFirm && likeness > (other.likeness ?? 0))) [slot.onset, slot.reason] = [other, undefined];
  else if (onset && !isFirm) [slot.onset, slot.reason] = [undefined, whyUnsure(slot)];
}

const onsetsOf = (slots: Slot[]): Onset[] => slots.flatMap(({ onset }) => onset ?? []);

function refineKind(slots: Slot[], known: Onset[]): void {
  const found = onsetsOf(slots);
  if (found.length === 0) return;
  const { swellMs, margin } = settle(found, known);

  const latesMs = slots.flatMap(({ onset, dueMs }) => (onset ? onset.ms - dueMs : []));
  const [lateMs, oddMs] = [median(latesMs), Math.max(ODD_MS, ODD_SDS * robustSd(latesMs))];
  const isUsual = ({ onset, dueMs }: Slot): boolean =>
    onset !== undefined && (onset.plainMs !== undefined || Math.abs(onset.ms - dueMs - lateMs) <= oddMs);
  const models = [...known, ...onsetsOf(slots.filter(isUsual))];
  const likeness = median(found.flatMap((onset) => onset.likeness ?? [])) || 0;
  for (const slot of slots)
    if (!isUsual(slot) && slot.usual && slot.reason !== REASONS.doubled)
      reconsider(slot, { lateMs, swellMs, likeness, models });

  const times = definedTimes(onsetsOf(slots), known);
  for (const slot of slots) {
    const { onset } = slot;
    if (!onset) continue;
    const isSure = onset.plainMs !== undefined || (onset.certainty >= LEAST_CERTAINTY && margin >= LEAST_MARGIN);
    if (isSure) slot.heardMs = times.get(onset);
    else slot.reason = whyUnsure(slot);
  }
}

export function refine(instrument: Instrument, slots: Slot[]): void {
  for (const slot of slots) if (slot.pick && !slot.reason) slot.onset = onsetAt(slot, slot.pick.ms, slot.pick.level);
  // All pitched notes are of one kind, and each drum is of its own.
  const known = groupBy(instrument.models, ({ pitchHz, note }) => (pitchHz ? -1 : note));
  for (const [kind, some] of groupBy(slots, ({ isPitched, expected }) => (isPitched ? -1 : expected.note)))
    refineKind(some, known.get(kind) ?? []);
  instrument.models = [...groupBy([...onsetsOf(slots), ...instrument.models], ({ note }) => note).values()].flatMap(
    (same) => same.sort((a, b) => b.clarity - a.clarity).slice(0, KEPT_MODELS),
  );
}
