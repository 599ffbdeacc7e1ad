import { computed, defineComponent, type PropType, ref } from "vue";
import type { Request } from "../../lib/app/lab/requests";
import type { ExperimentView, TakeView, TrackView } from "../../lib/app/lab/state";
import { FILE_UNITS, MEASURES, METHOD_WORDS } from "../../lib/app/lab/take-choices";
import { upTo } from "../../lib/base/numbers";
import { headingOf } from "../../lib/measure/table/plain-words";
import { useLink } from "./link";
import template from "./take.html";
import Waveform from "./waveform";

const THRESHOLDS = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7];
const ANALYSER_CHANNELS = 16;

type Choices = Omit<Extract<Request, { action: "assign" }>, "action" | "take">;

/** One upload, with its choices and its waveform. */
export default defineComponent({
  template,
  components: { Waveform },
  props: {
    take: { type: Object as PropType<TakeView>, required: true },
    factors: { type: Array as PropType<ExperimentView["factors"]>, required: true },
    isLabBusy: Boolean,
    isUnfolded: Boolean,
  },
  setup(props) {
    const link = useLink();
    /** What is being typed, which news from the server must not overwrite. */
    const typing = ref<{ factor: string; text: string }>();
    const assign = (choices: Choices): Promise<void> => link.ask({ action: "assign", take: props.take.id, ...choices });
    return {
      ...{ link, typing, assign, headingOf, FILE_UNITS, MEASURES, METHOD_WORDS, THRESHOLDS },
      isOpen: ref(props.isUnfolded),
      hasWaveform: computed(() => props.take.tracks.some(({ method }) => method)),
      channels: computed(() =>
        props.take.channels.length === 0
          ? upTo(ANALYSER_CHANNELS).map((index) => `Channel ${index + 1}`)
          : props.take.channels.map(
              ({ label, state, peakDb }) => `${label} (${state === "good" ? `${Math.round(peakDb)} dB` : state})`,
            ),
      ),
      detect: ({ name }: TrackView, method: NonNullable<TrackView["method"]>, threshold = "") =>
        assign({ methods: { [name]: { method, ...(threshold && { threshold: Number(threshold) }) } } }),
      levelOf: (factor: string) => (typing.value?.factor === factor ? typing.value.text : props.take.condition[factor]),
      async commit(factor: string, text: string) {
        const typed = typing.value;
        await assign({ condition: { [factor]: text } });
        if (typing.value === typed) typing.value = undefined;
      },
    };
  },
});
