import { CHANNELS } from "../../lib/midi/message";
import { counted, messageOf, minutesAndSeconds } from "../../lib/base/words";
import { ask, fillSelect, type Option, upload } from "../shared/editor/forms";
import { asText, type Edited, register } from "../shared/editor/register";
import { partOptions } from "../shared/editor/song-parts";
import { SETTINGS } from "./settings";
import type { SongFacts } from "./song-facts";

const PARTS = ["bassChannel", "drumChannel"] as const;

function channelOptions(facts: SongFacts, part: (typeof PARTS)[number]): Option[] {
  const song = "problem" in facts ? undefined : facts;
  const found = song ? ` (${song[part] === null ? "none in this song" : `channel ${song[part]}`})` : "";
  const channels = CHANNELS.map((channel): Option => {
    const survey = song?.channels.find((other) => other.channel === channel);
    const words = survey
      ? [survey.family, survey.trackName && `"${survey.trackName}"`, counted(survey.notes, "note")]
      : [];
    return [String(channel), [`Channel ${channel}`, ...words].filter(Boolean).join(", ")];
  });
  return [["auto", `Find it${found}`], ["none", "None"], ...partOptions(song?.parts ?? []), ...channels];
}

function prepareForm(node: Edited<typeof SETTINGS>): void {
  const [file, songList, picker, tip] = [
    $("#node-input-file"),
    $("#tutti-songs"),
    $("#tutti-song-picker"),
    $("#tutti-song-tip"),
  ];
  const chosen = (): string => asText(file.val()).trim() || "demo";
  let storedSongs: string[] = [];

  const showSongs = (): void => {
    const songs = storedSongs.map((name): Option => [name, name]);
    fillSelect(songList, [["demo", "The demo song"], ...songs], chosen(), "The file below");
  };
  const showSong = async (): Promise<void> => {
    const asked = chosen();
    showSongs();
    const facts = await ask<SongFacts>("song", { data: { file: asked } }).catch((error: unknown) => ({
      problem: messageOf(error),
    }));
    if (asked !== chosen()) return;
    tip.text("problem" in facts ? facts.problem : `"${facts.name}" lasts ${minutesAndSeconds(facts.durationMs)}.`);
    for (const part of PARTS) {
      const select = $(`#node-input-${part}`);
      const choice = asText(select.val());
      fillSelect(select, channelOptions(facts, part), choice, `Part ${choice}`);
    }
  };
  const listSongs = async (): Promise<void> => {
    storedSongs = await ask<string[]>("songs");
    showSongs();
  };
  const add = async (song: File): Promise<void> => {
    file.val(await upload("songs", song)).trigger("change");
    await listSongs();
  };
  const showFailure = (error: unknown): void => void tip.text(messageOf(error));

  for (const part of PARTS)
    fillSelect(
      $(`#node-input-${part}`),
      channelOptions({ problem: "" }, part),
      asText(node[part]) || "auto",
      `Part ${asText(node[part])}`,
    );
  // The editor fires a change on every field once the form is ready, which shows the first song.
  file.on("change", () => void showSong());
  songList.on("change", () => file.val(asText(songList.val())).trigger("change"));
  $("#tutti-song-add").on("click", () => picker.trigger("click"));
  picker.on("change", () => {
    const song = (picker.get(0) as HTMLInputElement).files?.[0];
    if (song)
      add(song)
        .catch(showFailure)
        .finally(() => picker.val(""));
  });
  for (const [key, row] of Object.entries({ followClock: "#tutti-clock-offset", toBand: "#tutti-which-band" })) {
    const box = $(`#node-input-${key}`);
    box.on("change", () => $(row).toggle(box.is(":checked")));
  }
  listSongs().catch(showFailure);
}

register({
  settings: SETTINGS,
  outputs: ["MIDI messages", "progress"],
  describe: ({ file }) => (["", "demo"].includes(asText(file)) ? "midi player" : asText(file).replace(/^.*[\\/]/, "")),
  prepare: prepareForm,
});
