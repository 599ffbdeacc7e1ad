import { computed, defineComponent } from "vue";
import { positionAt, type StateView, TEMPO_RANGE } from "../../lib/app/show/view";
import { minutesAndSeconds } from "../../lib/base/words";
import buttons from "./buttons.html";
import { components } from "./controls";
import { usePart } from "./part";
import progress from "./progress.html";

function doing(state: StateView, nowMs: number): string {
  const { phase, restEndsMs, options } = state;
  if (state.panicked) return "Stopped by Panic";
  if (state.visiting) return "A visitor is playing";
  if (restEndsMs !== null) return `Starts in ${minutesAndSeconds(Math.max(0, restEndsMs - nowMs) + 800)}`;
  if (phase === "playing")
    return nowMs < (state.position.heardAtMs ?? Infinity) ? "Playing · getting ready" : "Playing";
  if (phase === "paused") return "Paused";
  return state.open ? "Stopped" : `Closed · opening time is ${options.hours.opens}`;
}

export const ShowButtons = defineComponent({ components, setup: usePart, template: buttons });

export const ShowProgress = defineComponent({
  components,
  setup() {
    const part = usePart();
    const { state, link } = part;
    const song = computed(() => state.value.songs.find(({ file }) => file === state.value.current));
    const songMs = computed(() => positionAt(state.value.position, link.nowMs.value));
    const durationMs = computed(() =>
      songMs.value > 0 ? state.value.position.durationMs : (song.value?.review?.durationMs ?? 0),
    );
    return {
      ...part,
      song,
      TEMPO_RANGE,
      doing: computed(() => doing(state.value, link.nowMs.value)),
      percent: computed(() => Math.round((500 * songMs.value) / (durationMs.value || 1)) / 5),
      times: computed(() => `${minutesAndSeconds(songMs.value)} / ${minutesAndSeconds(durationMs.value)}`),
    };
  },
  template: progress,
});
