import type { EditorRED } from "node-red";
import { messageOf } from "../../lib/base/words";
import type { ExportableTake } from "../../lib/measure/report/exportable-take";
import { ask, fillSelect } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { type Notice, NOTICE_TOPIC } from "./notice";
import { SETTINGS } from "./settings";

declare const RED: EditorRED;

const MOST_LISTED = 50;
const NOTICE_MS = 20_000;

/** A plain link would not carry the editor's login. */
async function fetchFile(route: string, data: Record<string, string>): Promise<string> {
  const blob = await ask<Blob>(route, {
    data,
    dataType: "binary",
    xhrFields: { responseType: "blob" },
  });
  return URL.createObjectURL(blob);
}

const complain = (error: unknown): void => void RED.notify($("<p>").text(messageOf(error)), "error");

function open(node: string, name: string): void {
  // Opened before the file arrives, while the click still allows a new tab.
  const tab = window.open();
  fetchFile("report", { node, name, file: "report.html" }).then(
    (url) => tab?.location.replace(url),
    (error: unknown) => {
      tab?.close();
      complain(error);
    },
  );
}

function download(route: string, data: Record<string, string>, file: string): void {
  fetchFile(route, data).then((href) => $("<a>").attr({ href, download: file }).get(0)?.click(), complain);
}

const button = (text: string, click: () => void): JQuery =>
  $('<button type="button" class="red-ui-button red-ui-button-small">').text(text).on("click", click);

/** Fills `row` with a choice of the report's takes, and their exports. */
async function offerTakes(row: JQuery, node: string, name: string): Promise<void> {
  const takes = await ask<ExportableTake[]>("report-takes", { data: { node, name } });
  if (takes.length === 0) return void row.text("This report keeps no onsets of a recording.");
  const select = $('<select aria-label="Take" style="width: 100%">');
  fillSelect(
    select,
    takes.map(({ label }, index) => [String(index), label]),
    "0",
  );
  const save = (kind: keyof ExportableTake["names"]) => (): void => {
    const take = asText(select.val());
    const chosen = takes[Number(take)];
    if (kind === "markers" && !chosen?.hasAudio) complain("This take's recording is no longer here.");
    else if (chosen) download("report-take", { node, name, take, kind }, chosen.names[kind]);
  };
  row
    .empty()
    .append(select, button("↓ WAV with markers", save("markers")), button("↓ Audacity labels", save("labels")));
}

function takesRow(node: string, name: string): JQuery {
  const row = $('<div style="display: flex; flex-wrap: wrap; gap: 4px; margin-top: 4px">');
  return row.append(button("Markers for Reaper or Audacity…", () => void offerTakes(row, node, name).catch(complain)));
}

async function listReports(node: string): Promise<void> {
  const list = $("#tutti-reports");
  const names = await ask<string[]>("reports", { data: { node } });
  list.text(names.length > 0 ? "" : "None yet. They appear here once the flow has run.").append(
    names.slice(0, MOST_LISTED).map((name) =>
      $('<div style="margin-bottom: 10px">').append(
        $('<div style="overflow-wrap: anywhere">').text(name),
        $('<div style="display: flex; gap: 4px">').append(
          button("Open", () => open(node, name)),
          ["report.html", "trials.csv", "summary.csv"].map((file) =>
            button(`↓ ${file}`, () => download("report", { node, name, file }, file)),
          ),
        ),
        takesRow(node, name),
      ),
    ),
  );
}

let shown: { close(): void } | undefined;

RED.comms.subscribe(NOTICE_TOPIC, (_topic, data) => {
  const { node, name, verdict } = data as Notice;
  if (name === undefined) return;
  shown?.close();
  const openIt = (): void => {
    shown?.close();
    open(node, name);
  };
  const buttons = [
    { text: "Close", click: () => shown?.close() },
    { text: "Open the report", class: "primary", click: openIt },
  ];
  // Node-RED's published types leave out a notice's close().
  shown = RED.notify($("<p>").text(verdict), { timeout: NOTICE_MS, buttons }) as unknown as typeof shown;
});

register({
  settings: SETTINGS,
  isLab: true,
  outputs: ["where the files are"],
  describe: () => "latency report",
  prepare: (node) =>
    void listReports(asText((node as { id?: string }).id)).catch((error: unknown) =>
      $("#tutti-reports").text(messageOf(error)),
    ),
});
