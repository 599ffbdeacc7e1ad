/** The visitors' screen. It covers the whole page, and only a long press gets past it. */
import { computed, defineComponent, onUnmounted, reactive, ref } from "vue";
import type { Card, StateView } from "../../lib/app/show/view";
import { drumName } from "../../lib/midi/names";
import { colourOf } from "./colours";
import { isBlack, layOutKeys } from "./key-layout";
import template from "./keyboard.html";
import { KIT } from "./kit";
import { usePart } from "./part";

export const HOLD_MS = 3000;
/** Smaller keys than this are hard to hit, so a small screen gets fewer. */
const [KEY_PX, ROW_PX] = [46, 170];
const MIDDLE_C = 60;

interface Shown {
  note: number;
  name: string;
  black?: boolean;
  style?: object;
}

function padsOf({ kind, notes }: Card): Shown[] {
  if (kind === "keys") return notes.map((note) => ({ note, name: drumName(note) ?? String(note) }));
  return KIT.flatMap(({ name, notes: [note = 0] }) => (notes.includes(note) ? { note, name } : []));
}

/** The highest row comes first. What does not fit is left off the ends that are furthest from middle C. */
function rowsOf({ notes }: Card, width: number, height: number): Shown[][] {
  const [lowest = 0, highest = 0] = [notes[0], notes.at(-1)];
  const [mostAcross, mostRows] = [
    Math.max(5, Math.floor((width - 24) / KEY_PX)),
    Math.min(3, Math.max(1, Math.floor((height - 110) / ROW_PX))),
  ];
  const whites = Array.from({ length: highest - lowest + 1 }, (_, step) => lowest + step)
    .filter((note) => !isBlack(note))
    .sort((a, b) => Math.abs(a - MIDDLE_C) - Math.abs(b - MIDDLE_C))
    .slice(0, Math.min(mostAcross, 22) * mostRows)
    .sort((a, b) => a - b);
  const count = Math.max(1, Math.ceil(whites.length / Math.min(mostAcross, 22)));
  const across = Math.ceil(whites.length / count);
  return Array.from({ length: count }, (_, row) => {
    const [from = lowest, next] = [whites[row * across], whites[(row + 1) * across]];
    const to = next === undefined ? (whites.at(-1) ?? highest) : next - 1;
    return layOutKeys(notes.filter((note) => note >= from && note <= to)).map(({ left, width: share, ...key }) => ({
      ...key,
      style: { left: `${100 * left}%`, width: `${100 * share}%` },
    }));
  }).reverse();
}

function excuseFor(state: StateView, card: Card, isOnline: boolean): string {
  if (!state.open) return `The robots are resting. They wake at ${state.options.hours.opens}.`;
  const isOut = !isOnline || state.panicked || state.measuring !== undefined || card.muted || card.state === "missing";
  return isOut ? "It cannot play just now. Please ask the attendant." : "";
}

export default defineComponent({
  props: { card: { type: Object as () => Card, required: true } },
  setup(props) {
    const part = usePart();
    const down = reactive(new Set<number>());
    const screen = ref({ width: window.innerWidth, height: window.innerHeight });
    const resized = (): void => void (screen.value = { width: window.innerWidth, height: window.innerHeight });
    const rows = computed(() =>
      props.card.isDrums ? [padsOf(props.card)] : rowsOf(props.card, screen.value.width, screen.value.height),
    );
    const excuse = computed(() => excuseFor(part.state.value, props.card, part.link.online.value));
    const press = (note: number): void => {
      if (down.has(note) || excuse.value) return;
      down.add(note);
      part.ask("key", { note, velocity: 100 });
    };
    const lift = (note: number): void => {
      if (down.delete(note)) part.ask("key", { note, velocity: 0 });
    };

    const holding = ref<number>();
    const hold = (): void =>
      void (holding.value ??= window.setTimeout(() => (part.link.isAttendant.value = true), HOLD_MS));
    const letGo = (): void => {
      window.clearTimeout(holding.value);
      holding.value = undefined;
    };
    // The dashboard's own menu would otherwise be in reach of the Tab key.
    const covered = [...document.querySelectorAll<HTMLElement>(".v-app-bar, .v-navigation-drawer")].filter(
      ({ inert }) => !inert,
    );
    for (const element of covered) element.inert = true;
    window.addEventListener("resize", resized);
    onUnmounted(() => {
      for (const element of covered) element.inert = false;
      window.removeEventListener("resize", resized);
      for (const note of down) lift(note);
      letGo();
    });
    return { ...part, rows, down, excuse, press, lift, holding, hold, letGo, colourOf, HOLD_MS };
  },
  template,
});
