import { toNumber } from "../../../lib/base/schema";
import { isRecord } from "../../../lib/base/words";

export type Option = readonly [value: string, label: string];

/** Fills a list and selects `value`, adding it if the list lacks it. Labels are set as text, never as markup. */
export function fillSelect(select: JQuery, options: readonly Option[], value: string, labelIfAbsent = value): void {
  const all = options.some(([other]) => other === value) ? options : [...options, [value, labelIfAbsent] as const];
  select.empty().append(all.map(([optionValue, label]) => $("<option>").val(optionValue).text(label)));
  select.val(value);
}

/** Shows each row marked `data-when` only while `select` has one of the values that it lists. */
export function showRowsBy(select: JQuery): void {
  const update = (): void => {
    select
      .closest("form")
      .find("[data-when]")
      .each((_index, row) => {
        $(row).toggle((row.dataset.when ?? "").split(" ").includes(String(select.val())));
      });
  };
  select.on("change", update);
  update();
}

/** Asks one of the pack's editor routes. A refusal becomes an error with the route's own sentence. */
export async function ask<T>(path: string, options: JQuery.AjaxSettings = {}): Promise<T> {
  try {
    return (await $.ajax(`tutti/${path}`, { dataType: "json", ...options })) as T;
  } catch (failure) {
    const said = isRecord(failure) && isRecord(failure.responseJSON) ? failure.responseJSON.error : undefined;
    throw new Error(typeof said === "string" ? said : "Node-RED did not answer, or you may not do this.", {
      cause: failure,
    });
  }
}

/** Sends a file to a route that keeps it, and gives the name under which it was kept. */
export async function upload(path: string, file: File): Promise<string> {
  const request = { method: "POST", data: file, processData: false, contentType: "application/octet-stream" };
  return (await ask<{ file: string }>(`${path}?name=${encodeURIComponent(file.name)}`, request)).file;
}

/** Fills an editable list. */
export function listOf(
  list: JQuery,
  addButton: string,
  items: unknown,
  addRow: (row: JQuery, item: Record<string, unknown>, index: number) => void,
): void {
  list.editableList<Record<string, unknown>>({
    addButton,
    removable: true,
    sortable: true,
    scrollOnAdd: false,
    addItem: (row, index, item) => addRow(row, item, index),
  });
  for (const item of Array.isArray(items) ? items : []) list.editableList("addItem", isRecord(item) ? { ...item } : {});
}

/** The fields marked `data-key` within an element. Blank ones are left out, and numbers are stored as numbers. */
export function readFields(within: HTMLElement | JQuery): Record<string, string | number> {
  const entries = $(within)
    .find("[data-key]")
    .toArray()
    .map((input) => {
      const typed = String($(input).val() ?? "").trim();
      return [
        input.dataset.key ?? "",
        "number" in input.dataset && !Number.isNaN(toNumber(typed)) ? toNumber(typed) : typed,
      ] as const;
    });
  return Object.fromEntries(entries.filter(([, value]) => value !== ""));
}

export const readList = (list: JQuery): Record<string, string | number>[] =>
  list.children("li").toArray().map(readFields);
