import { computed, defineComponent } from "vue";
import { OWN_FILES } from "../../lib/app/lab/take-choices";
import { useLink } from "./link";
import template from "./own-files.html";
import Recordings from "./recordings";
import RunSummaryCard from "./run-summary";

/** Files that belong to no experiment. */
export default defineComponent({
  template,
  components: { Recordings, RunSummaryCard },
  props: { isLabBusy: Boolean },
  setup() {
    const link = useLink();
    const run = computed(() => link.activities[OWN_FILES]?.run);
    return { run, earlierRun: run.value };
  },
});
