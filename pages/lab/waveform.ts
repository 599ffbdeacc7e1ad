import { computed, defineComponent, type PropType, ref, shallowRef, watch } from "vue";
import type { TakeView, Waveform } from "../../lib/app/lab/state";
import { counted, messageOf } from "../../lib/base/words";
import type { Strip } from "../../lib/measure/evidence/evidence";
import { fetchWaveform } from "./files";
import { useLink } from "./link";
import template from "./waveform.html";

/** Marks that crowd together would hide the wave, so they become ticks along the top. */
const MOST_FULL_MARKS = 80;

/** In a picture that is 1000 wide, and from −115 to 115. */
function shapesOf({ fromMs, toMs, lows, highs, onsetsMs }: Strip, cursorMs?: number): Record<string, unknown> {
  const x = (ms: number): string => ((1000 * (ms - fromMs)) / (toMs - fromMs)).toFixed(1);
  const point = (value: number, column: number): string =>
    `${((1000 * (column + 0.5)) / lows.length).toFixed(1)},${-value}`;
  const length = onsetsMs.length > MOST_FULL_MARKS ? 35 : 230;
  return {
    wave: [...highs.map(point), ...lows.map(point).reverse()].join(" "),
    marks: onsetsMs.map((ms) => `M${x(ms)} -115v${length}`).join(""),
    cursor: cursorMs === undefined ? "" : `M${x(cursorMs)} -115v230`,
  };
}

/** What was found in an upload. It is drawn again whenever a choice changes. */
export default defineComponent({
  template,
  props: { take: { type: Object as PropType<TakeView>, required: true } },
  setup(props) {
    const link = useLink();
    const [waveform, failure, isBusy] = [shallowRef<Waveform>(), ref(""), ref(false)];
    let latest = Promise.resolve();

    /** In turn, because each goes on from where the last has got to. */
    function look(step = 0, atMs?: number): Promise<void> {
      return (latest = latest.then(async () => {
        const centresMs = atMs === undefined ? (waveform.value?.tracks.map(({ centreMs }) => centreMs) ?? []) : [atMs];
        isBusy.value = true;
        const answer = await fetchWaveform(link, props.take.id, centresMs, step).catch(messageOf);
        isBusy.value = false;
        [waveform.value, failure.value] = typeof answer === "string" ? [undefined, answer] : [answer, ""];
      }));
    }
    watch(
      () => JSON.stringify([props.take.measure, props.take.tracks]),
      () => look(),
      { immediate: true },
    );

    // They hold the place, so that nothing moves under a finger when the picture comes.
    const blanks = (): object[] =>
      props.take.tracks
        .filter(({ method }) => method)
        .map(({ name }) => ({ name, found: "Looking…", marked: "Close-up", wide: {}, close: {} }));
    const lanes = computed(
      () =>
        waveform.value?.tracks.map(({ name, count, wide, close, centreMs, event, markMs }) => ({
          name,
          found: `${counted(count, "event")} in ${(props.take.durationMs / 1000).toFixed(1)} s`,
          marked: markMs === undefined ? "No event" : `Event ${event} at ${markMs.toFixed(2)} ms`,
          across: `${Math.round(close.toMs - close.fromMs)} ms across`,
          wide: shapesOf(wide, centreMs),
          close: shapesOf(close),
        })) ?? blanks(),
    );
    const pick = ({ currentTarget, clientX }: MouseEvent): Promise<void> => {
      const { left, width } = (currentTarget as Element).getBoundingClientRect();
      return look(0, (props.take.durationMs * (clientX - left)) / width);
    };
    return { waveform, failure, isBusy, lanes, look, pick };
  },
});
