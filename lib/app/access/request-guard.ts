/** One guard in front of everything that a server does. */
import { type IncomingMessage, type Server, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { messageOf } from "../../base/words";
import { send } from "./answer";
import type { Authenticator, Grant } from "./authenticator";
import { authorise } from "./authorise";
import type { Site } from "./site";

type Reply = ServerResponse | Duplex;

const HEADERS = Object.entries({
  "x-frame-options": "SAMEORIGIN",
  "content-security-policy": "frame-ancestors 'self'",
  "cross-origin-resource-policy": "same-origin",
});

const editorRequests = new WeakSet<IncomingMessage>();

/**
 * Middleware for the top of the editor's Express app. The editor and the dashboard share paths, and the dashboard has
 * editor routes under its own, so a path alone cannot keep them apart.
 */
export function editorOnly(request: IncomingMessage, _response: unknown, next: (skip?: "router") => void): void {
  if (editorRequests.has(request)) next();
  else next("router");
}

/**
 * It takes the events themselves. Middleware would not do: websockets never pass through it, and socket.io puts its own
 * listener ahead of all others.
 */
export function guard(server: Server, keeper: Authenticator, site: Site): void {
  const open = new Map<Reply, Grant>();
  keeper.on("change", () => {
    for (const [reply, grant] of open) if (!grant.holds()) reply.destroy();
  });

  async function admit(request: IncomingMessage, reply: Reply): Promise<boolean> {
    if (reply instanceof ServerResponse) for (const [name, value] of HEADERS) reply.setHeader(name, value);
    // Node takes its own handler off an upgraded socket, and an error with none would end the process.
    else reply.on("error", () => reply.destroy());
    const verdict = await authorise(request, keeper, site).catch((error: unknown) => ({
      status: 500,
      body: `Tutti could not check or save the login: ${messageOf(error)}`,
    }));
    if (reply.destroyed) return false;
    if ("status" in verdict) {
      send(reply, verdict);
      return false;
    }
    if (verdict.mayUseEditor) editorRequests.add(request);
    open.set(reply, verdict.grant);
    reply.once("close", () => open.delete(reply));
    return true;
  }

  const emit = server.emit.bind(server) as (event: string, ...args: unknown[]) => boolean;
  server.emit = (event: string, ...args: unknown[]): boolean => {
    if (!["request", "upgrade", "checkContinue", "checkExpectation", "connect"].includes(event))
      return emit(event, ...args);
    void admit(args[0] as IncomingMessage, args[1] as Reply).then((isAdmitted) => isAdmitted && emit(event, ...args));
    return true;
  };
}
