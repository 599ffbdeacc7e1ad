/**
 * Keeps a browser on the dashboard from doing an editor's work. Left alone, Dashboard 1.31 sends a browser's message from
 * any node whose id it gives, and takes `ui_update` as new code for a template, which the editor's browser would run.
 */
import { isRecord } from "../../base/words";

type Next = () => void;

interface Socket {
  use(check: (event: unknown[], next: Next) => void): void;
}

/** Each has a node's id as its first argument. */
const ADDRESSED = /^(widget-(send|action|change|load)|ui-(event|control))$/;

/** Gives socket.io middleware. An event that is refused is dropped. */
export function checkDashboardEvents(typeOf: (id: string) => string | undefined): (socket: Socket, next: Next) => void {
  const check = ([name, id, msg]: unknown[], next: Next): void => {
    if (ADDRESSED.test(String(name))) {
      if (typeof id !== "string" || !typeOf(id)?.startsWith("ui-")) return;
      if (name === "widget-send" && !isRecord(msg)) return;
      // A node sends a list as several messages.
      for (const each of [msg].flat(2)) if (isRecord(each)) delete each.ui_update;
    }
    next();
  };
  return (socket, next) => {
    socket.use(check);
    next();
  };
}
