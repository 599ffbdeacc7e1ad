/** Joins the reports of one flow's experiments into one. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { writeWhole } from "../../base/files";
import { REPORT_FILES } from "./store";

/** The factors of all come first, and a factor that an experiment lacks is blank in its rows. */
function joinCsv(texts: string[], firstFixed: string): string {
  const sheets = texts.map((text) => Papa.parse<string[]>(text.trimEnd(), { delimiter: "," }).data);
  const heads = sheets.map(([head = []]) => head);
  const names = [...new Set([...heads.flatMap((head) => head.slice(0, head.indexOf(firstFixed))), ...heads.flat()])];
  const rows = sheets.flatMap(([head = [], ...body]) =>
    body.map((row) => names.map((name) => row[head.indexOf(name)] ?? "")),
  );
  return `${Papa.unparse([names, ...rows], { newline: "\n" })}\n`;
}

export function combineReports(folders: string[], into: string): void {
  const read = (file: string): string[] => folders.map((folder) => readFileSync(join(folder, file), "utf8"));
  writeWhole(join(into, REPORT_FILES.trials), [joinCsv(read(REPORT_FILES.trials), "event")]);
  writeWhole(join(into, REPORT_FILES.summary), [joinCsv(read(REPORT_FILES.summary), "measure")]);
  const pages = read(REPORT_FILES.report).map((page) => page.split(/<\/?body>/));
  const bodies = pages.map(([, body]) => body).join('<hr class="next">');
  writeWhole(join(into, REPORT_FILES.report), [`${pages[0]?.[0] ?? ""}<body>${bodies}</body></html>\n`]);
}
