/** The page's line to the server, which holds all the state. */
import { inject, type InjectionKey, onUnmounted, provide, shallowReactive } from "vue";
import type { Request } from "../../lib/app/lab/requests";
import type { Catalogue, LabState } from "../../lib/app/lab/state";
import type { Incoming, Socket } from "../shared/socket";

interface Wires {
  widget: string;
  send: (message: object) => void;
  socket: Socket;
}

export interface Link {
  catalogue: Catalogue | undefined;
  activities: LabState["activities"];
  /** When `activities` came, by `performance.now()`. */
  heardAtMs: number;
  isConnected: boolean;
  /** Why this browser's last request failed. */
  refusal: string;
  /** Settles when the server has answered, or the line is lost. */
  ask(request: Request): Promise<void>;
}

const LINK: InjectionKey<Link> = Symbol("link");
const HELLO_EVERY_MS = 1000;
const OFFLINE = "The lab cannot be reached. Try again when this page has reconnected.";

export const useLink = (): Link => inject(LINK) as Link;

export function openLink(wires: Wires): Link {
  const waiting = new Map<string, () => void>();
  let [held, newest] = ["", "unknown"];
  const link: Link = shallowReactive({
    catalogue: undefined,
    activities: {},
    heardAtMs: 0,
    isConnected: wires.socket.connected,
    refusal: "",
    ask(request: Request) {
      // The socket would keep the request, and start a machine when nobody expects it.
      link.refusal = link.isConnected ? "" : OFFLINE;
      if (!link.isConnected) return Promise.resolve();
      const ticket = Math.random().toString(36).slice(2);
      wires.send({ payload: { ...request, ticket } });
      return new Promise<void>((resolve) => waiting.set(ticket, resolve));
    },
  });

  const catchUp = (): void => {
    if (link.isConnected && held !== newest) wires.send({ payload: { action: "hello" } });
  };
  // Only what the flow sends. The template's `msg` also takes what other browsers have changed.
  const hear = (event: string, msg?: Incoming): void => {
    const state = msg?.payload as LabState | undefined;
    if (event !== `msg-input:${wires.widget}` || !state?.edition) return;
    newest = state.edition;
    if (state.catalogue) [link.catalogue, held] = [state.catalogue, state.edition];
    Object.assign(link, { activities: state.activities, heardAtMs: performance.now() });
    for (const { ticket, refusal } of state.answers) {
      if (refusal && waiting.has(ticket)) link.refusal = refusal;
      waiting.get(ticket)?.();
      waiting.delete(ticket);
    }
  };
  const lineChanged = (): void => {
    [link.isConnected, held] = [wires.socket.connected, ""];
    for (const resolve of waiting.values()) resolve();
    waiting.clear();
    catchUp();
  };

  wires.socket.onAny(hear);
  const events = ["connect", "disconnect"];
  for (const event of events) wires.socket.on(event, lineChanged);
  const timer = setInterval(catchUp, HELLO_EVERY_MS);
  onUnmounted(() => {
    clearInterval(timer);
    wires.socket.offAny(hear);
    for (const event of events) wires.socket.off(event, lineChanged);
  });
  catchUp();
  provide(LINK, link);
  return link;
}
