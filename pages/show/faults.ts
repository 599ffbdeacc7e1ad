/** The faults, and a bar that stands for them while they are scrolled out of sight. */
import { defineComponent, onMounted, onUnmounted, ref } from "vue";
import template from "./faults.html";
import { usePart } from "./part";

/** The buttons cover this much of the top of the screen. */
const COVERED_PX = 140;

export default defineComponent({
  setup() {
    const [box, isInView] = [ref<HTMLElement>(), ref(true)];
    const observer = new IntersectionObserver((entries) => (isInView.value = entries.at(-1)?.isIntersecting ?? true), {
      rootMargin: `-${COVERED_PX}px 0px 0px`,
    });
    onMounted(() => box.value && observer.observe(box.value));
    onUnmounted(() => observer.disconnect());
    return { ...usePart(), box, isInView, scrollThere: () => box.value?.scrollIntoView({ block: "start" }) };
  },
  template,
});
