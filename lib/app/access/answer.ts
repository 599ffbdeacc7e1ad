/** What the request guard says in place of Node-RED. */
import { ServerResponse, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { Markup } from "../../measure/report/html";

export interface Answer {
  status: number;
  body?: string | Markup;
  headers?: Record<string, string>;
}

export const redirect = (location: string, headers = {}): Answer => ({
  status: 303,
  headers: { location, ...headers },
});

/** A request for a websocket comes with a bare socket, and no response. */
export function send(to: ServerResponse | Duplex, { status, body = "", headers }: Answer): void {
  if (!(to instanceof ServerResponse)) {
    to.end(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ""}\r\nConnection: close\r\n\r\n`, () => to.destroy());
    return;
  }
  const [type, text] = body instanceof Markup ? ["html", body.source] : ["plain", `${body}\n`];
  to.writeHead(status, {
    "content-type": `text/${type}; charset=utf-8`,
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
    ...headers,
  });
  to.end(text);
}
