import { computed, defineComponent } from "vue";
import { counted } from "../../lib/base/words";
import { scaleFor } from "./chart-scale";
import { colourOf } from "./colours";
import template from "./history.html";
import { usePart } from "./part";

const DAY_MS = 86_400_000;

export default defineComponent({
  setup() {
    const { state } = usePart();
    const history = computed(() => {
      const members = state.value.listening.members.filter(({ days }) => days.length > 0);
      const all = members.flatMap(({ days }) => days);
      const dates = all.map(({ day }) => day).sort();
      const [first = "", last = ""] = [dates[0], dates.at(-1)];
      const daysFrom = (from: string, to: string): number => (Date.parse(to) - Date.parse(from)) / DAY_MS;
      const xOf = (day: string): number =>
        first === last ? 50 : 1 + (98 * daysFrom(first, day)) / daysFrom(first, last);
      const { yOf, ticks } = scaleFor(all.map(({ lateMs }) => lateMs));
      const series = members.map(({ id, days }) => {
        const places = days.map(({ day, lateMs }) => `${xOf(day).toFixed(2)} ${yOf(lateMs).toFixed(1)}`);
        const [from, to] = [days[0], days.at(-1)];
        const slowerMs = (to?.lateMs ?? 0) - (from?.lateMs ?? 0);
        const change = slowerMs === 0 ? "no change" : `${Math.abs(slowerMs)} ms ${slowerMs > 0 ? "slower" : "quicker"}`;
        const trend = from && to && from !== to ? `: ${change} in ${counted(daysFrom(from.day, to.day), "day")}` : "";
        return {
          id,
          style: colourOf(state.value, id),
          text: `${state.value.cards[id]?.name ?? id}${trend}`,
          line: `M${places.join("L")}`,
          dots: places.map((place) => `M${place}h0`).join(""),
        };
      });
      return { series, ticks, span: first === last ? `On ${first}` : `From ${first} to ${last}` };
    });
    return { history };
  },
  template,
});
