/** What the forms that describe an instrument share. */
import { messageOf } from "../../../lib/base/words";
import { noteName } from "../../../lib/midi/names";
import type { Settings } from "../settings";
import type { Option } from "./forms";

export const NOTE_OPTIONS = Array.from({ length: 128 }, (_, note): Option => [
  String(note),
  `${noteName(note)} (${note})`,
]);

/** Shows in the form's tip what `inWords` makes of the typed settings, or what is wrong with them. */
export function showSummary(settings: Settings, inWords: (typed: Record<string, unknown>) => string): void {
  const typed = Object.keys(settings).map((key) => [key, $(`#node-config-input-${key}`).val()] as const);
  const tip = $("#tutti-instrument-tip");
  try {
    tip.text(inWords(Object.fromEntries(typed)));
  } catch (error) {
    tip.text(messageOf(error));
  }
}
