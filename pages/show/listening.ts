import { computed, defineComponent } from "vue";
import { CHECK_BEFORE_MINUTES, type MemberView, MOST_WEAR_MS, WEAR_STEP_MS } from "../../lib/app/show/listening-view";
import { colourOf } from "./colours";
import { components } from "./controls";
import ShowHistory from "./history";
import template from "./listening.html";
import { usePart } from "./part";

const STATES = {
  off: { text: "Off" },
  idle: { text: "Not listening" },
  listening: { text: "Listening", kind: "good" },
  holding: { text: "Holding still", kind: "suffers" },
  checking: { text: "Checking", kind: "good" },
};

export default defineComponent({
  components: { ...components, ShowHistory },
  setup() {
    const part = usePart();
    const { state, ask } = part;
    const listening = computed(() => state.value.listening);
    const members = computed(() =>
      listening.value.members.map((member) => ({
        ...member,
        name: state.value.cards[member.id]?.name,
        style: colourOf(state.value, member.id),
      })),
    );
    const wear = ({ id }: MemberView, ms: number): void =>
      ask("wear", { instrument: id, ms: Math.min(ms, MOST_WEAR_MS) });
    return { ...part, listening, members, wear, STATES, CHECK_BEFORE_MINUTES, MOST_WEAR_MS, WEAR_STEP_MS };
  },
  template,
});
