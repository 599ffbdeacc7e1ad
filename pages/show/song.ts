/** An opened song of the setlist: its cures, key, tempo and parts. */
import { defineComponent, type PropType } from "vue";
import { NOBODY, type PartView, SONG_KEY_RANGE, SONG_TEMPO_RANGE, type SongView } from "../../lib/app/show/view";
import { counted } from "../../lib/base/words";
import { components } from "./controls";
import { usePart } from "./part";
import template from "./song.html";

const HELP = { sharers: "To take the notes that it cannot", doublers: "To play every note too" };

function factsOf({ place, notes, octaves }: PartView): string {
  const moved = octaves ? `, ${counted(Math.abs(octaves), "octave")} ${octaves > 0 ? "up" : "down"}` : "";
  return `${place}, ${counted(notes, "note")}${moved}`;
}

export default defineComponent({
  components,
  props: { song: { type: Object as PropType<SongView>, required: true } },
  setup(props) {
    const { state, ask } = usePart();
    const assign = ({ choice, playedBy, sharers, doublers }: PartView, change: object): void =>
      ask("assign", { file: props.song.file, channel: choice, player: playedBy, sharers, doublers, ...change });
    const labelled = (ids: string[], verb: string): { id: string; label: string }[] =>
      ids.map((id) => ({ id, label: `${state.value.cards[id]?.name ?? ""} ${verb}` }));
    return {
      state,
      ask,
      assign,
      adjust: (change: object) => ask("adjust", { file: props.song.file, ...change }),
      helpersOf: ({ sharers, doublers }: PartView) => [
        ...labelled(sharers, "shares"),
        ...labelled(doublers, "doubles"),
      ],
      othersOf({ playedBy, sharers, doublers }: PartView): string[] {
        const { cards } = state.value;
        const isAlike = (id: string): boolean =>
          cards[id]?.kind === "synth" || cards[id]?.isDrums === cards[playedBy]?.isDrums;
        return Object.keys(cards).filter((id) => isAlike(id) && ![playedBy, ...sharers, ...doublers].includes(id));
      },
      add(part: PartView, { target }: { target: HTMLSelectElement }): void {
        const [how, id] = target.value.split(" ") as [keyof typeof HELP, string];
        assign(part, { [how]: [...part[how], id] });
        target.value = "";
      },
      takeOff(part: PartView, id: string): void {
        const without = (ids: string[]): string[] => ids.filter((other) => other !== id);
        assign(part, { sharers: without(part.sharers), doublers: without(part.doublers) });
      },
      factsOf,
      HELP,
      NOBODY,
      SONG_KEY_RANGE,
      SONG_TEMPO_RANGE,
    };
  },
  template,
});
