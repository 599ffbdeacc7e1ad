import { computed, defineComponent, onUnmounted, provide } from "vue";
import { enforcePolicy } from "../shared/content-policy";
import { PAGE_PROPS } from "../shared/page-props";
import { keepReconnecting } from "../shared/socket";
import ShowCards from "./cards";
import ShowChart from "./chart";
import ShowFaults from "./faults";
import ShowHours from "./hours";
import ShowKeyboard from "./keyboard";
import { LINK, Link } from "./link";
import ShowListening from "./listening";
import "./page.css";
import "./controls.css";
import "./keyboard.css";
import "./parts.css";
import "./listening.css";
import "./stage.css";
import template from "./page.html";
import ShowSetlist from "./setlist";
import ShowStage from "./stage";
import { ShowButtons, ShowProgress } from "./transport";
import ShowVisitors from "./visitors";

export default defineComponent({
  components: {
    ShowButtons,
    ShowProgress,
    ShowStage,
    ShowVisitors,
    ShowCards,
    ShowChart,
    ShowListening,
    ShowSetlist,
    ShowHours,
    ShowFaults,
    ShowKeyboard,
  },
  props: PAGE_PROPS,
  setup(props) {
    enforcePolicy(props.policy);
    keepReconnecting(props.socket);
    const link = new Link(props.socket, props.widget, (msg) => props.send(msg));
    provide(LINK, link);
    onUnmounted(() => link.close());
    const { state, online, notice } = link;
    const visitorsCard = computed(() => {
      const { options, cards, forVisitors } = state.value ?? {};
      return options?.visitors && forVisitors && !link.isAttendant.value ? cards?.[forVisitors] : undefined;
    });
    return { state, online, notice, visitorsCard };
  },
  template,
});
