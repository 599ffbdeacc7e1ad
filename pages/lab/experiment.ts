import { computed, defineComponent, type PropType } from "vue";
import type { ExperimentView } from "../../lib/app/lab/state";
import Calibrations from "./calibrations";
import template from "./experiment.html";
import { fileUrl } from "./files";
import Levels from "./levels";
import { useLink } from "./link";
import Recordings from "./recordings";
import RunControls from "./run-controls";
import RunSummaryCard from "./run-summary";

export default defineComponent({
  template,
  components: { Calibrations, Levels, Recordings, RunControls, RunSummaryCard },
  props: { experiment: { type: Object as PropType<ExperimentView>, required: true }, isLabBusy: Boolean },
  setup(props) {
    const link = useLink();
    return {
      activity: computed(() => link.activities[props.experiment.id]),
      earlierRun: link.activities[props.experiment.id]?.run,
      diagram: computed(() => fileUrl(link, "wiring.svg")),
    };
  },
});
