/** One moving picture for each kind of instrument. */
import { computed, type ComputedRef, defineComponent, onUnmounted, type PropType, ref } from "vue";
import type { Card, Cue } from "../../lib/app/show/view";
import { drumName, noteName } from "../../lib/midi/names";
import { layOutKeys } from "./key-layout";
import { KIT, type KitDrum } from "./kit";
import { useLink } from "./link";
import { alongNeck, Scene } from "./scene";
import stringsTemplate from "./strings-picture.html";

const [NUT_X, LAST_FRET_X, BRIDGE_X, TOP_Y, NECK_HEIGHT] = [62, 440, 508, 22, 180];
/** What is drawn of a synth. */
const SYNTH_KEYS = { lowest: 24, highest: 108 };

const PROPS = {
  id: { type: String, required: true },
  card: { type: Object as PropType<Card>, required: true },
} as const;

/** What `draw` makes of an instrument's scene, frame by frame. */
function useScene<T>(id: string, draw: (scene: Scene, nowMs: number) => T): ComputedRef<T> {
  const [link, scene, news] = [useLink(), new Scene(), ref(0)];
  const listen = (cues: Cue[], carriages?: Record<string, number[]>): void => {
    scene.add(
      cues.filter(({ instrument }) => instrument === id),
      carriages?.[id],
    );
    if (carriages) news.value++;
  };
  listen([], link.carriages);
  link.cueListeners.add(listen);
  onUnmounted(() => link.cueListeners.delete(listen));
  return computed(() => {
    const [nowMs] = [link.nowMs.value, news.value];
    scene.advance(nowMs);
    return draw(scene, nowMs);
  });
}

export const StringsPicture = defineComponent({
  props: PROPS,
  setup(props) {
    const frets = (): number => props.card.strings?.frets ?? 0;
    const xOf = (along: number): number => NUT_X + ((LAST_FRET_X - NUT_X) * along) / alongNeck(frets() || 1);
    const fretXs = computed(() => Array.from({ length: frets() + 1 }, (_, fret) => xOf(alongNeck(fret))));
    const strings = useScene(props.id, (scene, nowMs) =>
      (props.card.strings?.openNotes ?? []).map((openNote, string, { length }) => {
        const { fret, along, ring, note } = scene.string(string, nowMs);
        const [x, y] = [xOf(along), TOP_Y + (NECK_HEIGHT * (string + 0.5)) / length];
        const swing = 14 * ring * Math.cos(nowMs / 17 + string);
        const path = `M${NUT_X - 24} ${y}H${x}Q${(x + BRIDGE_X) / 2} ${y + swing} ${BRIDGE_X} ${y}`;
        return { fret, x, y, ring, path, open: noteName(openNote), name: ring > 0 && note ? noteName(note) : "" };
      }),
    );
    return { strings, fretXs, BRIDGE_X, TOP_Y, NECK_HEIGHT };
  },
  template: stringsTemplate,
});

const [KIT_WIDTH, KIT_HEIGHT, LARGEST_PAD] = [302, 224, 100];

/** In even rows, each centred, and wider than they are high. */
function padsOf(notes: readonly number[]): {
  drums: Pick<KitDrum, "name" | "notes" | "x" | "y" | "radius">[];
  height: number;
} {
  const down = Math.max(1, Math.round(Math.sqrt(notes.length / 2)));
  const across = Math.ceil(notes.length / down);
  const cell = Math.min(LARGEST_PAD, KIT_WIDTH / across);
  const drums = notes.map((note, index) => {
    const row = Math.floor(index / across);
    const inRow = Math.min(across, notes.length - row * across);
    const x = KIT_WIDTH / 2 + cell * ((index % across) - (inRow - 1) / 2);
    return { name: drumName(note) ?? String(note), notes: [note], x, y: cell * (row + 0.5), radius: cell / 2 - 5 };
  });
  return { drums, height: cell * down };
}

export const DrumsPicture = defineComponent({
  props: PROPS,
  setup(props) {
    const layout = computed(() =>
      props.card.kind === "keys" ? padsOf(props.card.notes) : { drums: KIT, height: KIT_HEIGHT },
    );
    const drums = useScene(props.id, (scene, nowMs) =>
      layout.value.drums.map((drum) => ({
        ...drum,
        lines: drum.radius < 20 ? [] : drum.name.length > 9 ? drum.name.split(" ") : [drum.name],
        flash: scene.flash(drum.notes, nowMs, props.card.kind !== "keys"),
      })),
    );
    return { drums, viewBox: computed(() => `0 0 ${KIT_WIDTH} ${layout.value.height}`) };
  },
  template: `<svg :viewBox="viewBox" :class="{ 'show-pads': card.kind === 'keys' }" role="img" aria-label="The drums">
    <g v-for="drum in drums" :key="drum.name" class="show-drum" :class="{ 'show-struck': drum.flash > 0 }" :transform="'translate(' + drum.x + ' ' + drum.y + ')'">
      <circle class="show-shell" :r="drum.radius + 3 * drum.flash" />
      <circle class="show-skin" :r="Math.max(2, drum.radius - 6)" :fill-opacity="0.07 + 0.6 * drum.flash" />
      <text v-for="(line, index) in drum.lines" :key="index" :style="{ fontSize: Math.min(12, drum.radius / 3) + 'px' }" :dy="0.35 + 1.1 * (index - (drum.lines.length - 1) / 2) + 'em'">{{ line }}</text>
    </g>
  </svg>`,
});

export const KeysPicture = defineComponent({
  props: PROPS,
  setup(props) {
    const keys = computed(() => {
      const { kind, notes } = props.card;
      return layOutKeys(kind === "synth" ? notes.slice(SYNTH_KEYS.lowest, SYNTH_KEYS.highest + 1) : notes);
    });
    // A few paths, and not an element for each key, keep a frame cheap with sixteen pianos.
    const outline = (isBlack: boolean, isWanted: (note: number) => boolean = () => true): string =>
      keys.value
        .filter(({ black, note }) => black === isBlack && isWanted(note))
        .map(({ left, width }) => `M${520 * left} 0h${520 * width}v${isBlack ? 58 : 100}h${-520 * width}z`)
        .join("");
    const still = computed(() => ({ whites: outline(false), blacks: outline(true) }));
    const lit = useScene(props.id, (scene, nowMs) => {
      const isDown = (note: number): boolean => scene.isDown(note, nowMs);
      return { whites: outline(false, isDown), blacks: outline(true, isDown) };
    });
    return { still, lit };
  },
  template: `<svg viewBox="0 0 520 100" preserveAspectRatio="none" class="show-keyboard" role="img" aria-label="The keys">
    <path class="show-whites" :d="still.whites" /><path v-if="lit.whites" class="show-pressed" :d="lit.whites" />
    <path class="show-blacks" :d="still.blacks" /><path v-if="lit.blacks" class="show-pressed" :d="lit.blacks" />
  </svg>`,
});
