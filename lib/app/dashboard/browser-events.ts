/**
 * Keeps what one browser sends from reaching another. Left alone, Dashboard 1.31 relays a `widget-change` to every other
 * browser, stores a `widget-send` for the next `widget-load`, and sends either from any node whose id it is given.
 */
import { isRecord } from "../../base/words";
import { commandWord } from "../../play/routing/command-word";
import type { PageSource } from "./page-source";

/** "open" is any id on a dashboard that has no page of Tutti's. */
export type Addressee = Pick<PageSource, "isEdited"> | "widget" | "no widget" | "open";

/** What a hook gives goes on. With nothing, the event is dropped. */
type Hook = (socket: unknown, id: unknown, msg: unknown) => unknown;

/** It would be taken as new code for a template. */
function withoutCode(msg: unknown): unknown {
  for (const each of [msg].flat(2)) if (isRecord(each) && isRecord(each.ui_update)) delete each.ui_update.format;
  return msg;
}

/** A page only asks. Faults (`error`) and measurements (`heard`) are shown to everybody, and come only from the flow. */
function requestIn(msg: unknown, isEdited: boolean): unknown {
  if (!isRecord(msg) || commandWord(msg, ["heard"])) return undefined;
  const isAllowed = (key: string): boolean =>
    isEdited ? !["error", "ui_update", "_client"].includes(key) : ["topic", "payload", "asker"].includes(key);
  return Object.fromEntries(Object.entries(msg).filter(([key]) => isAllowed(key)));
}

/** The hooks of a dashboard plugin. */
export function browserEventHooks(addresseeOf: (id: unknown) => Addressee): Record<string, Hook> {
  const hook =
    (forPage: (msg: unknown, isEdited: boolean) => unknown): Hook =>
    (_socket, id, msg) => {
      const addressee = addresseeOf(id);
      if (addressee === "open") return msg;
      if (addressee === "no widget") return undefined;
      return addressee === "widget" ? withoutCode(msg) : forPage(msg, addressee.isEdited);
    };
  return {
    onSend: hook(requestIn),
    onAction: hook(requestIn),
    onChange: hook(() => undefined),
    // A page asks for the state when it opens.
    onLoad: (_socket, id, msg) => (typeof addresseeOf(id) === "object" ? undefined : msg),
  };
}
