/** What the parts of the sidebar share. */
import { messageOf } from "../../../lib/base/words";
import { ask } from "../../shared/editor/forms";

export const button = (label: string, press: () => void): JQuery =>
  $('<button type="button" class="red-ui-button" style="margin: 4px 4px 0 0">').text(label).on("click", press);

export const statusLine = (): JQuery => $('<p role="status" style="margin: 6px 0 0; overflow-wrap: anywhere">');

/** Makes a handler that writes what `act` gives, or what it throws, in `line`. */
export const telling = (line: JQuery, act: () => Promise<string> | string) => (): void =>
  void Promise.resolve()
    .then(act)
    .catch(messageOf)
    .then((text) => line.text(text));

export const post = <T>(path: string, query: Record<string, string>): Promise<T> =>
  ask<T>(`band/${path}?${new URLSearchParams(query).toString()}`, {
    method: "POST",
    contentType: "application/json",
    data: "{}",
  });
