import { defineComponent, ref, watch } from "vue";
import type { ExportableTake } from "../../lib/measure/report/exportable-take";
import template from "./downloads.html";
import { fetchTakes, fileUrl } from "./files";
import { useLink } from "./link";

const FILES = { "report.html": "Report", "summary.csv": "Summary CSV", "trials.csv": "Trials CSV" };

export default defineComponent({
  template,
  props: { run: { type: String, required: true } },
  setup(props) {
    const link = useLink();
    const [takes, take] = [ref<ExportableTake[]>([]), ref(0)];
    async function list(run: string): Promise<void> {
      [takes.value, take.value] = [[], 0];
      // The run's own figures tell of a lab that does not answer.
      const found = await fetchTakes(link, run).catch(() => []);
      if (run === props.run) takes.value = found;
    }
    watch(() => props.run, list, { immediate: true });
    return { link, FILES, fileUrl, takes, take };
  },
});
