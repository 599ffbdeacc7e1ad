import { defineComponent, nextTick, type PropType, ref, shallowRef, watch } from "vue";
import type { Sheet } from "../../lib/app/lab/state";
import { messageOf } from "../../lib/base/words";
import Downloads from "./downloads";
import { fetchSheet } from "./files";
import { useLink } from "./link";
import template from "./run-summary.html";

const UNFOLDED = 4;

/** One run's results, or two side by side. */
export default defineComponent({
  template,
  components: { Downloads },
  props: { ids: { type: Array as PropType<string[]>, required: true }, scrollsIntoView: Boolean },
  setup(props) {
    const link = useLink();
    const [sheet, failure] = [shallowRef<Sheet>(), ref("")];
    const card = ref<HTMLElement>();
    watch(
      () => props.ids.join(),
      async (wanted) => {
        [sheet.value, failure.value] = [undefined, ""];
        const answer = await fetchSheet(link, props.ids).catch(messageOf);
        if (wanted !== props.ids.join()) return;
        if (typeof answer === "string") failure.value = answer;
        else sheet.value = answer;
        await nextTick();
        if (props.scrollsIntoView) card.value?.scrollIntoView({ behavior: "smooth" });
      },
      { immediate: true },
    );
    return { card, sheet, failure, UNFOLDED };
  },
});
