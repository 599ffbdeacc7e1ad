import { describedProfile } from "../../lib/profiles/described";
import { CHANNELS } from "../../lib/midi/message";
import { noteName } from "../../lib/midi/names";
import { NOTE_OPTIONS, showSummary } from "../shared/editor/description";
import { fillSelect, listOf, type Option, readList } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { parseSettings } from "../shared/settings";
import { SETTINGS } from "./settings";

const CHANNEL_OPTIONS = CHANNELS.map((channel): Option => [String(channel), String(channel)]);
const FOURTH = 5;

const strings = (): JQuery => $("#tutti-strings");

/** A new string is a fourth below the one above it, on the first free channel. */
function addString(row: JQuery, given: Record<string, unknown>): void {
  const others = readList(strings()).filter((other) => "channel" in other);
  const openNote = given.openNote ?? Math.max(0, Number(others.at(-1)?.openNote ?? 69) - FOURTH);
  const channel = given.channel ?? CHANNELS.find((free) => others.every((other) => other.channel !== free));
  const note = $('<select data-key="openNote" data-number aria-label="Open note" style="flex: 1; min-width: 0">');
  const on = $('<select data-key="channel" data-number aria-label="Channel" style="width: 70px">');
  fillSelect(note, NOTE_OPTIONS, asText(openNote));
  fillSelect(on, CHANNEL_OPTIONS, asText(channel));
  row.css({ display: "flex", alignItems: "center", gap: "8px" }).append(note, "<span>on channel</span>", on);
}

function rangeInWords(typed: object): string {
  const profile = describedProfile(parseSettings(SETTINGS, { ...typed, strings: readList(strings()) }));
  const open = profile.strings.map(({ openNote }) => openNote);
  return `It plays from ${noteName(Math.min(...open))} to ${noteName(Math.max(...open) + profile.frets)}.`;
}

register({
  settings: SETTINGS,
  isConfig: true,
  describe: () => "Your instrument",
  prepare(node) {
    listOf(strings(), "add a string", node.strings ?? SETTINGS.strings.fallback, addString);
    const show = (): void => showSummary(SETTINGS, rangeInWords);
    // The list adds and removes its rows a moment after the click.
    strings()
      .closest("form")
      .on("change input click", () => void setTimeout(show, 400));
    show();
    const plucks = $("#node-config-input-plucks");
    plucks.on("change", () => $(".tutti-move").toggle(plucks.val() !== "at-once")).trigger("change");
  },
  save(node) {
    node.strings = readList(strings());
  },
});
