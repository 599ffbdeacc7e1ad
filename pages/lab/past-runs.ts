import { computed, defineComponent, ref } from "vue";
import { useLink } from "./link";
import template from "./past-runs.html";
import { remembered } from "./remembered";
import RunSummaryCard from "./run-summary";

export default defineComponent({
  template,
  components: { RunSummaryCard },
  setup() {
    const link = useLink();
    const [words, opened, ticked] = [ref(""), remembered("run"), ref<string[]>([])];
    const runs = computed(() => link.catalogue?.runs ?? []);
    const listed = computed(() =>
      runs.value.filter(({ title, date }) =>
        `${title} ${date}`.toLowerCase().includes(words.value.trim().toLowerCase()),
      ),
    );
    const shown = computed(() => {
      if (ticked.value.length === 2) return ticked.value;
      const run = runs.value.find(({ id }) => id === opened.value) ?? runs.value[0];
      return run ? [run.id] : [];
    });
    return {
      link,
      words,
      ticked,
      runs,
      listed,
      shown,
      open(id: string) {
        [opened.value, ticked.value] = [id, []];
      },
      /** A third tick takes the place of the second. */
      tick(id: string) {
        const others = ticked.value.filter((other) => other !== id);
        ticked.value = ticked.value.includes(id) ? others : [...others.slice(0, 1), id];
      },
    };
  },
});
