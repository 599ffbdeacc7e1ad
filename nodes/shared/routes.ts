import type { IncomingMessage } from "node:http";
import { basename } from "node:path";
import type { NodeAPI } from "node-red";
import { messageOf } from "../../lib/base/words";

interface EditorRequest {
  query: (name: string) => string;
  body: IncomingMessage;
}

/** An answer that is a file's contents. The browser is told to save it, not to show it. */
export class Download {
  constructor(readonly path: string) {}
}

/** A route for the editor, behind one of Node-RED's permissions. What `answer` throws is sent as `{ error }`. */
export function editorRoute(
  RED: NodeAPI,
  method: "get" | "post",
  path: string,
  permission: string,
  answer: (request: EditorRequest) => unknown,
): void {
  RED.httpAdmin[method](`/tutti/${path}`, RED.auth.needsPermission(permission), (request, response) => {
    const query = (name: string): string => {
      const value = request.query[name];
      return typeof value === "string" ? value : "";
    };
    Promise.resolve()
      .then(() => answer({ query, body: request }))
      .then(
        (result) =>
          result instanceof Download
            ? response.download(result.path, basename(result.path), { dotfiles: "allow" })
            : response.json(result),
        (error: unknown) => response.status(400).json({ error: messageOf(error) }),
      );
  });
}

/** Another website cannot send this type without the browser asking Node-RED first. */
export function checkJson({ headers }: IncomingMessage): void {
  if (headers["content-type"] !== "application/json") throw new Error("Send this as application/json.");
}

/** `what` is such as "song". */
export function checkUpload({ headers }: IncomingMessage, what: string, limitBytes: number): void {
  // Another website cannot send this type without the browser asking Node-RED first.
  if (headers["content-type"] !== "application/octet-stream")
    throw new Error(`Send the ${what} as application/octet-stream.`);
  if (!(Number(headers["content-length"]) <= limitBytes)) {
    throw new Error(`A ${what} must state its size, and be no larger than ${limitBytes / 2 ** 20} MB.`);
  }
}
