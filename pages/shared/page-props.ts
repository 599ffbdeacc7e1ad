import type { PropType } from "vue";
import type { Socket } from "./socket";

/** What `scripts/pages.mjs` gives every page. */
export const PAGE_PROPS = {
  /** Of its template node. */
  widget: { type: String, required: true },
  policy: { type: String, required: true },
  send: { type: Function as PropType<(msg: object) => void>, required: true },
  socket: { type: Object as PropType<Socket>, required: true },
} as const;
