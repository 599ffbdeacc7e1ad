import { computed, defineComponent, type PropType, ref } from "vue";
import type { ExperimentView, TakeView } from "../../lib/app/lab/state";
import { AUDIO_ACCEPT } from "../../lib/audio/formats/extensions";
import { messageOf } from "../../lib/base/words";
import { upload } from "./files";
import { useLink } from "./link";
import template from "./recordings.html";

export default defineComponent({
  template,
  props: { experiment: { type: Object as PropType<ExperimentView>, required: true }, isLabBusy: Boolean },
  setup(props) {
    const link = useLink();
    const [doing, failures] = [ref(""), ref<string[]>([])];
    const takes = computed(() => link.catalogue?.takes.filter((take) => take.experiment === props.experiment.id) ?? []);
    /** What is being typed, which news from the server must not overwrite. */
    const typing = ref<{ take: string; factor: string; text: string }>();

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
      if (uploads.length > 0) await link.ask({ action: "add", experiment: props.experiment.id, uploads });
      doing.value = "";
    }

    return {
      link,
      AUDIO_ACCEPT,
      largestMb: computed(() => (link.catalogue?.largestUploadBytes ?? 0) / 2 ** 20),
      doing,
      failures,
      takes,
      typing,
      dropped: ({ dataTransfer }: DragEvent) => add([...(dataTransfer?.files ?? [])]),
      picked({ target }: Event) {
        const input = target as HTMLInputElement;
        void add([...(input.files ?? [])]);
        input.value = "";
      },
      levelOf({ id, condition }: TakeView, factor: string) {
        return typing.value?.take === id && typing.value.factor === factor ? typing.value.text : condition[factor];
      },
      async commit(take: string, factor: string, text: string) {
        const typed = typing.value;
        await link.ask({ action: "assign", take, condition: { [factor]: text } });
        if (typing.value === typed) typing.value = undefined;
      },
    };
  },
});
