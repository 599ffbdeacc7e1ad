import type { IncomingMessage } from "node:http";
import type { NodeAPI } from "node-red";
import { messageOf } from "../../lib/words";

interface EditorRequest {
  query: (name: string) => string;
  body: IncomingMessage;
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
        (result) => response.json(result),
        (error: unknown) => response.status(400).json({ error: messageOf(error) }),
      );
  });
}
