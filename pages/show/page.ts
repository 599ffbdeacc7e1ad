import { defineComponent, onUnmounted, provide } from "vue";
import { enforcePolicy } from "../shared/content-policy";
import { PAGE_PROPS } from "../shared/page-props";
import { keepReconnecting } from "../shared/socket";
import ShowCards from "./cards";
import ShowChart from "./chart";
import ShowHours from "./hours";
import { LINK, Link } from "./link";
import "./page.css";
import "./controls.css";
import "./parts.css";
import template from "./page.html";
import ShowSetlist from "./setlist";
import ShowStage from "./stage";
import { ShowButtons, ShowProgress } from "./transport";
import ShowVisitors from "./visitors";

export default defineComponent({
  components: { ShowButtons, ShowProgress, ShowStage, ShowVisitors, ShowCards, ShowChart, ShowSetlist, ShowHours },
  props: PAGE_PROPS,
  setup(props) {
    enforcePolicy(props.policy);
    keepReconnecting(props.socket);
    const link = new Link(props.socket, props.widget, (msg) => props.send(msg));
    provide(LINK, link);
    onUnmounted(() => link.close());
    const { state, online, notice } = link;
    return { state, online, notice, dismiss: (id: string) => link.ask("dismiss", { id }) };
  },
  template,
});
