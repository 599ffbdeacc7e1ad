import { computed, defineComponent, ref } from "vue";
import type { Hours } from "../../lib/app/show/view";
import { components } from "./controls";
import template from "./hours.html";
import { usePart } from "./part";

const WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"].map((name, index) => ({ name, day: (index + 1) % 7 }));

export default defineComponent({
  components,
  setup() {
    const part = usePart();
    /** Hours are sent whole, because half-typed ones could close the show. */
    const draft = ref<Hours>();
    const hours = computed(() => draft.value ?? part.state.value.options.hours);
    const edit = (change: Partial<Hours>): void => void (draft.value = { ...hours.value, ...change });
    const toggleDay = (day: number): void => {
      const { days } = hours.value;
      edit({ days: days.includes(day) ? days.filter((other) => other !== day) : [...days, day] });
    };
    /** The switch shows only what is saved. Off needs no hours, so it is saved at once. */
    const flip = (enabled: boolean): void => {
      const saved = part.state.value.options.hours;
      draft.value = enabled && !draft.value ? { ...saved, enabled } : undefined;
      if (!enabled) part.ask("set", { hours: { ...saved, enabled } });
    };
    const save = (): void => {
      part.ask("set", { hours: hours.value });
      draft.value = undefined;
    };
    return { ...part, draft, hours, edit, flip, toggleDay, save, WEEK };
  },
  template,
});
