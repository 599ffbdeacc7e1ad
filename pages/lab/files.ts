/** What goes over HTTP: uploads, plots and downloads. */
import type { RunSummary, Waveform } from "../../lib/app/lab/state";
import { isRecord } from "../../lib/base/words";
import type { ExportableTake } from "../../lib/measure/report/exportable-take";
import type { Link } from "./link";

const UNREACHED = "The lab did not answer. Check the network, load this page again, and try once more.";

export const fileUrl = ({ catalogue }: Link, path: string, query: Record<string, string> = {}): string =>
  `${catalogue?.filesUrl ?? ""}/${path}?${new URLSearchParams(query).toString()}`;

function exchange<T>(url: string, file?: File, progress?: (share: number) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    // Unlike fetch, this tells how much of an upload has gone.
    const request = new XMLHttpRequest();
    request.open(file ? "POST" : "GET", url);
    request.responseType = "json";
    if (file) request.setRequestHeader("Content-Type", "application/octet-stream");
    request.upload.onprogress = ({ loaded, total }) => progress?.(loaded / total);
    request.onloadend = () => {
      const answer: unknown = request.response;
      if (request.status === 200 && isRecord(answer)) resolve(answer as T);
      else reject(new Error(isRecord(answer) && typeof answer.error === "string" ? answer.error : UNREACHED));
    };
    request.send(file);
  });
}

export const fetchRunSummary = (link: Link, [run = "", other = ""]: string[]): Promise<RunSummary> =>
  exchange(fileUrl(link, "sheet", { run, other }));

export const fetchWaveform = (link: Link, take: string, centresMs: number[], step: number): Promise<Waveform> =>
  exchange(fileUrl(link, "waveform", { take, at: centresMs.join(), step: String(step) }));

export const fetchTakes = async (link: Link, run: string): Promise<ExportableTake[]> =>
  (await exchange<{ takes: ExportableTake[] }>(fileUrl(link, "takes", { run }))).takes;

/** Gives the server's id for the file. */
export async function upload(link: Link, file: File, progress: (share: number) => void): Promise<string> {
  const limit = link.catalogue?.largestUploadBytes ?? 0;
  if (file.size > limit) throw new Error(`"${file.name}" is larger than the limit of ${limit / 2 ** 20} MB.`);
  return (await exchange<{ upload: string }>(fileUrl(link, "uploads", { name: file.name }), file, progress)).upload;
}
