import { computed, defineComponent, watch } from "vue";
import { isUnderWay } from "../../lib/app/lab/state";
import { enforcePolicy } from "../shared/content-policy";
import { PAGE_PROPS } from "../shared/page-props";
import { keepReconnecting } from "../shared/socket";
import Calibrations from "./calibrations";
import Experiment from "./experiment";
import { openLink } from "./link";
import OwnFiles from "./own-files";
import template from "./page.html";
import PastRuns from "./past-runs";
import { remembered } from "./remembered";
import "./page.css";
import "./parts.css";
import "./run-summary.css";
import "./uploads.css";

const TABS = ["Measure", "Your files", "Past runs", "Calibrations"] as const;

export default defineComponent({
  template,
  components: { Calibrations, Experiment, OwnFiles, PastRuns },
  props: PAGE_PROPS,
  setup(props) {
    enforcePolicy(props.policy);
    keepReconnecting(props.socket);
    const link = openLink(props);
    const [tab, chosenId] = [remembered("tab", TABS[0]), remembered("experiment")];
    const experiments = computed(() => link.catalogue?.experiments ?? []);
    const busy = computed(() => experiments.value.find(({ id }) => isUnderWay(link.activities[id])));
    const isBusy = computed(() => Object.values(link.activities).some(isUnderWay));
    const chosen = computed(() => experiments.value.find(({ id }) => id === chosenId.value) ?? experiments.value[0]);
    const kinds = computed(() =>
      [
        { name: "Experiments", members: experiments.value.filter(({ isCalibration }) => !isCalibration) },
        { name: "Calibrations", members: experiments.value.filter(({ isCalibration }) => isCalibration) },
      ].filter(({ members }) => members.length > 0),
    );
    const choose = (id: string): void => {
      [tab.value, chosenId.value, link.refusal] = [TABS[0], id, ""];
    };
    // A browser that has chosen nothing yet goes to what is running.
    watch(busy, (running) => (chosenId.value ||= running?.id ?? ""));
    return { link, TABS, tab, kinds, chosen, busy, isBusy, choose };
  },
});
