import { computed, defineComponent, type PropType, ref, watch } from "vue";
import { type ExperimentView, isUnderWay } from "../../lib/app/lab/state";
import { DATA_EXTENSIONS, FILE_BUDGETS, OWN_FILES, resultName } from "../../lib/app/lab/take-choices";
import { AUDIO_ACCEPT } from "../../lib/audio/formats/extensions";
import { messageOf } from "../../lib/base/words";
import { upload } from "./files";
import { useLink } from "./link";
import template from "./recordings.html";
import Take from "./take";

const ACCEPT = [AUDIO_ACCEPT, ...DATA_EXTENSIONS.map((extension) => `.${extension}`)].join();
/** Each waveform takes a pass through its file. */
const UNFOLDED = 3;

/** Uploads for an experiment, or with none, for the lab's own analysis. */
export default defineComponent({
  template,
  components: { Take },
  props: { experiment: Object as PropType<ExperimentView>, isLabBusy: Boolean },
  setup(props) {
    const link = useLink();
    const [doing, failures] = [ref(""), ref<string[]>([])];
    const id = props.experiment?.id ?? OWN_FILES;
    const takes = computed(() => link.catalogue?.takes.filter((take) => take.experiment === id) ?? []);
    const [name, budget] = [ref(""), ref<keyof typeof FILE_BUDGETS>("none")];
    // A name is for the files that it was typed for.
    watch(
      () => takes.value.length,
      (count) => (name.value = count > 0 ? name.value : ""),
    );
    const analysis = computed(() => (link.activities[id]?.purpose === "analysis" ? link.activities[id] : undefined));

    async function add(files: File[]): Promise<void> {
      if (doing.value || files.length === 0) return;
      failures.value = [];
      const uploads: string[] = [];
      for (const file of files) {
        const show = (share: number): void =>
          void (doing.value = `Uploading ${file.name}: ${Math.floor(100 * share)}%`);
        show(0);
        await upload(link, file, show).then(
          (id) => uploads.push(id),
          (error: unknown) => failures.value.push(messageOf(error)),
        );
      }
      doing.value = "Reading…";
      if (uploads.length > 0) await link.ask({ action: "add", experiment: id, uploads });
      doing.value = "";
    }

    return {
      ...{ link, id, name, budget, analysis, ACCEPT, FILE_BUDGETS, UNFOLDED },
      largestMb: computed(() => (link.catalogue?.largestUploadBytes ?? 0) / 2 ** 20),
      doing,
      failures,
      takes,
      factors: computed(() => props.experiment?.factors ?? []),
      usualName: computed(() => resultName(takes.value, props.experiment?.title)),
      hasBudget: computed(() => takes.value.every(({ measure }) => ["tracks", "pairs", "latencies"].includes(measure))),
      isAnalysing: computed(() => isUnderWay(analysis.value)),
      analyse: () => link.ask({ action: "analyse", experiment: id, name: name.value, budget: budget.value }),
      dropped: ({ dataTransfer }: DragEvent) => add([...(dataTransfer?.files ?? [])]),
      picked({ target }: Event) {
        const input = target as HTMLInputElement;
        void add([...(input.files ?? [])]);
        input.value = "";
      },
    };
  },
});
