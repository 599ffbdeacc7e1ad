import { computed, defineComponent } from "vue";
import type { Card } from "../../lib/app/show/view";
import { colourOf } from "./colours";
import { components } from "./controls";
import { usePart } from "./part";
import { DrumsPicture, KeysPicture, StringsPicture } from "./pictures";
import template from "./stage.html";

const pictureOf = ({ kind, isDrums }: Card): string => (isDrums ? "drums" : kind === "strings" ? "strings" : "keys");

export default defineComponent({
  components: { ...components, StringsPicture, DrumsPicture, KeysPicture },
  setup() {
    const part = usePart();
    const simulated = computed(() => Object.values(part.state.value.cards).some(({ state }) => state === "simulated"));
    return { ...part, simulated, sound: part.link.speaker.on, pictureOf, colourOf, DRAWN: "drawn from the notes sent" };
  },
  template,
});
