import { defineComponent } from "vue";
import { type Card, MOST_TRIM_MS } from "../../lib/app/show/view";
import { counted } from "../../lib/base/words";
import { noteName } from "../../lib/midi/names";
import template from "./cards.html";
import { colourOf } from "./colours";
import { components } from "./controls";
import { usePart } from "./part";

const STATES = {
  simulated: "Simulated",
  connected: "Connected",
  connecting: "Connecting",
  starting: "Starting",
  missing: "Not connected",
};

function rangeOf({ kind, isDrums, notes }: Card): string {
  if (kind === "keys" && isDrums) return counted(notes.length, "drum");
  if (isDrums || kind === "synth") return isDrums ? "Drums" : "Any note";
  return `${noteName(notes[0] ?? 0)} to ${noteName(notes.at(-1) ?? 0)}`;
}

export default defineComponent({
  components,
  setup() {
    const part = usePart();
    return { ...part, counts: part.link.counts, colourOf, rangeOf, STATES, MOST_TRIM_MS };
  },
  template,
});
