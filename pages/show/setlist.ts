import { defineComponent, ref } from "vue";
import type { Review } from "../../lib/app/show/view";
import { minutesAndSeconds } from "../../lib/base/words";
import { components } from "./controls";
import { usePart } from "./part";
import template from "./setlist.html";
import ShowSong from "./song";

const VERDICTS: Record<Review["verdict"], string> = {
  good: "Plays as written",
  altered: "Plays, a little altered",
  suffers: "Some bars suffer",
  empty: "Nothing for the robots",
  unknown: "Not rehearsed",
  unreadable: "Cannot be read",
};

/** Gives what went wrong, if anything did. */
async function send(path: string, file: File): Promise<string | undefined> {
  try {
    const response = await fetch(`${path}&name=${encodeURIComponent(file.name)}`, {
      method: "POST",
      headers: { "content-type": "application/octet-stream" },
      body: file,
    });
    return response.ok ? undefined : ((await response.json()) as { error: string }).error;
  } catch {
    return "Tutti did not take it. Check that it is a MIDI file, reload the page, and try again.";
  }
}

export default defineComponent({
  components: { ...components, ShowSong },
  setup() {
    const part = usePart();
    const uploading = ref("");
    const refused = ref<{ name: string; reason: string }[]>([]);
    const upload = async (files: Iterable<File>): Promise<void> => {
      refused.value = [];
      for (const file of [...files]) {
        uploading.value = file.name;
        const reason = await send(part.state.value.uploadPath, file);
        if (reason) refused.value.push({ name: file.name, reason });
      }
      uploading.value = "";
    };
    const picked = ({ target }: { target: HTMLInputElement }): void => {
      void upload(target.files ?? []);
      target.value = "";
    };
    const putBack = ({ target }: { target: HTMLSelectElement }): void => {
      part.ask("add", { file: target.value });
      target.value = "";
    };
    const opened = ref("");
    return {
      ...part,
      uploading,
      refused,
      opened,
      upload,
      picked,
      putBack,
      VERDICTS,
      minutesAndSeconds,
    };
  },
  template,
});
