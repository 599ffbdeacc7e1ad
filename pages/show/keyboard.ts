/** The visitors' screen. It covers the whole page, and only a long press gets past it. */
import { computed, defineComponent, onUnmounted, reactive, ref } from "vue";
import type { Card, StateView } from "../../lib/app/show/view";
import { clamp } from "../../lib/base/numbers";
import { drumName } from "../../lib/midi/names";
import { colourOf } from "./colours";
import { layOutRows } from "./key-layout";
import template from "./keyboard.html";
import { KIT } from "./kit";
import { usePart } from "./part";

export const HOLD_MS = 3000;
/** Smaller keys than this are hard to hit, so a small screen gets fewer. */
const [KEY_PX, ROW_PX] = [46, 170];
const [MOST_ACROSS, MOST_ROWS] = [22, 3];
/** What the margins and the heading take. */
const [SIDES_PX, HEAD_PX] = [24, 110];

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

function rowsOf({ notes }: Card, width: number, height: number): Shown[][] {
  const mostAcross = Math.min(MOST_ACROSS, Math.floor((width - SIDES_PX) / KEY_PX));
  const mostRows = clamp(Math.floor((height - HEAD_PX) / ROW_PX), 1, MOST_ROWS);
  return layOutRows(notes, mostAcross, mostRows).map((row) =>
    row.map(({ left, width: share, ...key }) => ({
      ...key,
      style: { left: `${100 * left}%`, width: `${100 * share}%` },
    })),
  );
}

/** Hides the browser's own bars. It is allowed only just after a touch or a click, and an iPhone cannot. */
function fillScreen(): void {
  if (document.fullscreenEnabled && !document.fullscreenElement)
    document.documentElement.requestFullscreen().catch(() => undefined);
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
    /** A touch belongs to the key where it began, unless that lets it go. Then a finger can slide along the keys. */
    const touch = (note: number, { target, pointerId, buttons }: PointerEvent): void => {
      if (target instanceof Element && target.hasPointerCapture(pointerId)) target.releasePointerCapture(pointerId);
      if (buttons > 0) press(note);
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
    fillScreen();
    onUnmounted(() => {
      for (const element of covered) element.inert = false;
      window.removeEventListener("resize", resized);
      for (const note of down) lift(note);
      letGo();
      if (document.fullscreenElement) void document.exitFullscreen();
    });
    return { ...part, rows, down, excuse, press, touch, lift, fillScreen, holding, hold, letGo, colourOf, HOLD_MS };
  },
  template,
});
