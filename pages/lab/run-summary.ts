import { defineComponent, nextTick, type PropType, ref, shallowRef, watch } from "vue";
import type { RunSummary } from "../../lib/app/lab/state";
import { messageOf } from "../../lib/base/words";
import Downloads from "./downloads";
import Drawing from "./drawing";
import { fetchRunSummary } from "./files";
import { useLink } from "./link";
import template from "./run-summary.html";

const UNFOLDED = 4;

/** One run's results, or two side by side. */
export default defineComponent({
  template,
  components: { Downloads, Drawing },
  props: { ids: { type: Array as PropType<string[]>, required: true }, scrollsIntoView: Boolean },
  setup(props) {
    const link = useLink();
    const [summary, failure] = [shallowRef<RunSummary>(), ref("")];
    const card = ref<HTMLElement>();
    watch(
      () => props.ids.join(),
      async (wanted) => {
        [summary.value, failure.value] = [undefined, ""];
        const answer = await fetchRunSummary(link, props.ids).catch(messageOf);
        if (wanted !== props.ids.join()) return;
        if (typeof answer === "string") failure.value = answer;
        else summary.value = answer;
        await nextTick();
        if (props.scrollsIntoView) card.value?.scrollIntoView({ behavior: "smooth" });
      },
      { immediate: true },
    );
    return { card, summary, failure, UNFOLDED };
  },
});
