/** What a sound check found, and how it is put. */
import { groupBy } from "../../../base/lists";
import { clamp, median, robustSd } from "../../../base/numbers";
import type { MemberSetup } from "../../../play/band/member";
import { MOST_TRIM_MS } from "../view";
import { Audibility, HINDRANCES } from "./audibility";
import { middleOf } from "./corrector";
import type { HeardNote } from "./protocol";
import { voiceOf } from "./silences";
import type { CheckView } from "../listening-view";
import { earlyOrLate, voiceNames } from "./words";

const [LEAST_NOTES, LEAST_SHARE, MOST_SCATTER_MS] = [5, 0.4, 20];
/** Less than this is within what so few notes can tell. */
const LEAST_TOLD_MS = 3;

export interface Checked {
  id: string;
  /** How late it was heard with no trim or correction. Absent if it could not be timed. */
  ownMs?: number;
  silent: number[];
}

export interface CheckResult extends CheckView {
  checked: Checked[];
  /** For those that were timed: the trim that puts each in time, and its lateness with none. */
  trims: { id: string; trimMs: number; untrimmedMs: number }[];
}

export const ownMsOf = ({ heardMs = NaN, meantMs, shiftMs }: HeardNote): number => heardMs - meantMs - shiftMs;

export function unheard(why: string): CheckResult {
  return { headline: `${why} Nothing was changed.`, findings: [], canApply: false, checked: [], trims: [] };
}

function checkedOf(id: string, notes: readonly HeardNote[]): Checked {
  const ownsMs = notes.filter(({ outcome }) => outcome === "heard").map(ownMsOf);
  const isTimed =
    ownsMs.length >= Math.max(LEAST_NOTES, LEAST_SHARE * notes.length) && robustSd(ownsMs) <= MOST_SCATTER_MS;
  if (!isTimed) return { id, silent: [] };
  const silent = [...groupBy(notes, voiceOf)].filter(([, own]) => own.every(({ outcome }) => outcome === "silent"));
  return { id, ownMs: median(ownsMs), silent: silent.map(([voice]) => voice).sort((a, b) => a - b) };
}

function changesIn(setup: MemberSetup, now: Checked, before: Checked | undefined, slowerMs: number): string {
  if (!before) return "";
  const [lost, back] = [
    now.silent.filter((voice) => !before.silent.includes(voice)),
    before.silent.filter((voice) => !now.silent.includes(voice) && !isOff(setup, voice)),
  ];
  const changes = [
    before.ownMs === undefined && "it can be heard again",
    Math.abs(slowerMs) >= LEAST_TOLD_MS &&
      `it has become ${Math.abs(Math.round(slowerMs))} ms ${slowerMs > 0 ? "slower" : "quicker"}`,
    lost.length > 0 && `${voiceNames(setup, lost)} went silent`,
    back.length > 0 && `${voiceNames(setup, back)} came back`,
  ].filter((text) => typeof text === "string");
  return changes.length > 0 ? ` Since the last check, ${changes.join("; ")}.` : " No change since the last check.";
}

/** Whether the planner leaves it out, so that it was not tried. */
function isOff({ robot }: MemberSetup, voice: number): boolean {
  const off = robot.kind === "strings" ? robot.stringsOff?.map((string) => string - 1) : undefined;
  return (robot.kind === "keys" ? robot.deadKeys : off)?.includes(voice) ?? false;
}

export function checkResult(
  members: readonly { setup: MemberSetup; trimMs: number }[],
  notes: readonly HeardNote[],
  last: readonly Checked[],
): CheckResult {
  const all = members.map(({ setup, trimMs }) => {
    const now = checkedOf(
      setup.id,
      notes.filter(({ member }) => member === setup.id),
    );
    const [before, ownMs] = [last.find(({ id }) => id === setup.id), now.ownMs ?? NaN];
    return { setup, trimMs, now, before, ownMs, slowerMs: ownMs - (before?.ownMs ?? NaN) };
  });
  const timed = all.filter(({ now }) => now.ownMs !== undefined);
  const hindrance = new Audibility().judge(notes);
  if (timed.length === 0 || hindrance === "clipped") return unheard(HINDRANCES[hindrance ?? "nothing heard"]);

  const bandMs = middleOf(timed.map(({ ownMs, trimMs }) => ownMs + trimMs));
  // What all have in common is a microphone that has been moved, or another card.
  const commonMs = middleOf(timed.map(({ slowerMs }) => slowerMs).filter(Number.isFinite), 0);
  const isOut = ({ ownMs, trimMs }: (typeof all)[number]): boolean =>
    Math.abs(ownMs + trimMs - bandMs) >= LEAST_TOLD_MS;
  const findings = all.map((one) => {
    const { setup, now, before, ownMs, trimMs, slowerMs } = one;
    const { id, name } = setup;
    if (now.ownMs === undefined)
      return { id, isGood: false, text: `${name} could not be heard well enough. Check its power. Its trim stays.` };
    const timing = timed.length === 1 ? "heard" : isOut(one) ? earlyOrLate(ownMs + trimMs - bandMs) : "in time";
    const silent = now.silent.length > 0 ? ` Nothing was heard of ${voiceNames(setup, now.silent)}.` : "";
    const text = `${name} is ${timing}.${silent}${changesIn(setup, now, before, slowerMs - commonMs)}`;
    return { id, text, isGood: !isOut(one) && !silent };
  });
  const canApply = timed.some(isOut);
  const together = canApply ? "The band is not in time." : "Those that were heard are in time.";
  return {
    headline:
      timed.length === 1
        ? "Only one instrument was heard, so there is nothing to time it against."
        : findings.every(({ isGood }) => isGood)
          ? "The band is in time, and everything sounded."
          : together,
    findings,
    canApply,
    checked: all.map(({ now }) => now),
    trims: (timed.length > 1 ? timed : []).map((one) => ({
      id: one.setup.id,
      trimMs: isOut(one) ? clamp(Math.round(bandMs - one.ownMs), -MOST_TRIM_MS, MOST_TRIM_MS) : one.trimMs,
      untrimmedMs: one.ownMs - bandMs,
    })),
  };
}
