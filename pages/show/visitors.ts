import { defineComponent } from "vue";
import { components } from "./controls";
import { HOLD_MS } from "./keyboard";
import { usePart } from "./part";
import template from "./visitors.html";

export default defineComponent({ components, setup: () => ({ ...usePart(), HOLD_MS }), template });
