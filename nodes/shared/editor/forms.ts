import { isRecord } from "../../../lib/words";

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
