import { computed, defineComponent, onUnmounted, ref } from "vue";
import { noteName } from "../../lib/midi/names";
import { type Card, type Cue, INSTRUMENTS } from "../../lib/app/show/view";
import { components } from "./controls";
import { KIT } from "./kit";
import { usePart } from "./part";
import { alongNeck, Scene } from "./scene";
import template from "./stage.html";

const [NUT_X, LAST_FRET_X, BRIDGE_X, TOP_Y, NECK_HEIGHT] = [62, 440, 508, 22, 180];

const caption = ({ name, state }: Card): string =>
  `${name} · ${state === "simulated" ? state : "drawn from the notes sent"}`;

const ShowRobots = defineComponent({
  setup() {
    const { link, state } = usePart();
    const scene = new Scene();
    const news = ref(0);
    const listen = (cues: Cue[], frets?: number[]): void => {
      scene.add(cues, frets);
      if (frets) news.value++;
    };
    listen([], link.frets);
    link.cueListeners.add(listen);
    onUnmounted(() => link.cueListeners.delete(listen));

    const xOf = (along: number): number =>
      NUT_X + ((LAST_FRET_X - NUT_X) * along) / alongNeck(state.value.strings.frets || 1);
    const fretXs = computed(() =>
      Array.from({ length: state.value.strings.frets + 1 }, (_, fret) => xOf(alongNeck(fret))),
    );
    const picture = computed(() => {
      const nowMs = link.nowMs.value;
      const { openNotes } = state.value.strings;
      scene.advance(nowMs);
      const strings = openNotes.map((openNote, string) => {
        const { fret, along, ring, note } = scene.string(string, nowMs);
        const [x, y] = [xOf(along), TOP_Y + (NECK_HEIGHT * (string + 0.5)) / openNotes.length];
        const swing = 14 * ring * Math.cos(nowMs / 17 + string);
        const path = `M${NUT_X - 24} ${y}H${x}Q${(x + BRIDGE_X) / 2} ${y + swing} ${BRIDGE_X} ${y}`;
        return { fret, x, y, ring, path, open: noteName(openNote), name: ring > 0 && note ? noteName(note) : "" };
      });
      return { news: news.value, strings, drums: KIT.map((drum) => ({ ...drum, flash: scene.flash(drum, nowMs) })) };
    });
    return { state, caption, picture, fretXs, BRIDGE_X, TOP_Y, NECK_HEIGHT };
  },
  template,
});

export default defineComponent({
  components: { ...components, ShowRobots },
  setup() {
    const part = usePart();
    const simulated = computed(() => INSTRUMENTS.some((one) => part.state.value.cards[one].state === "simulated"));
    return { ...part, simulated, sound: part.link.speaker.on };
  },
  template: `<show-robots></show-robots>
    <div class="show-row">
      <show-switch label="Compensation" :on="state.options.compensate" @change="ask('set', { compensate: $event })"></show-switch>
      <p class="show-hint show-grow">{{ state.options.compensate
        ? "On: each instrument is sent its notes so that all sound together."
        : "Off: all are sent their notes at once, and each sounds when it can." }}</p>
      <show-switch v-if="simulated" label="Simulated sound" :on="sound" @change="link.speaker.toggle()"></show-switch>
    </div>`,
});
