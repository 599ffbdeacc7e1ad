import { defineComponent } from "vue";
import { MOST_TRIM_MS } from "../../lib/app/show/view";
import template from "./cards.html";
import { components } from "./controls";
import { usePart } from "./part";

const STATES = {
  simulated: "Simulated",
  connected: "Connected",
  connecting: "Connecting",
  starting: "Starting",
  missing: "Not connected",
};

export default defineComponent({
  components,
  setup() {
    const part = usePart();
    return { ...part, counts: part.link.counts, STATES, MOST_TRIM_MS };
  },
  template,
});
