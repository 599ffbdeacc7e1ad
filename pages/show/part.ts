import { computed, type ComputedRef } from "vue";
import type { StateView } from "../../lib/app/show/view";
import { type Link, useLink } from "./link";

export interface Part {
  link: Link;
  state: ComputedRef<StateView>;
  ask: (topic: string, payload?: object) => void;
}

/** What every part of the page starts from. None is shown before there is a state. */
export function usePart(): Part {
  const link = useLink();
  return {
    link,
    state: computed(() => link.state.value as StateView),
    ask: (topic, payload) => link.ask(topic, payload),
  };
}
