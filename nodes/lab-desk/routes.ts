/** The Lab page's files. A request holds ids that the controller gave out, and never a path. */
import type { IncomingMessage } from "node:http";
import { dirname, join } from "node:path";
import type { NodeAPI } from "node-red";
import { comparisonOf } from "../../lib/app/lab/comparison";
import type { LabController } from "../../lib/app/lab/controller";
import type { Lab } from "../../lib/app/lab/lab";
import { runSummaryOf } from "../../lib/app/lab/run-summary";
import { exportableTakes } from "../../lib/measure/report/take-exports";
import { checkUpload } from "../shared/routes";
import { exportedTake } from "../shared/take-exports";

export const FILES_PATH = "/dashboard-files/lab";

const DIAGRAM = join(dirname(require.resolve("../../../package.json")), "docs", "boards-wiring.svg");

export interface Served {
  controller: LabController;
  lab: Lab;
}

/** With a `name`, the browser saves it. */
type Answer = { json: unknown } | { path: string; name?: string };
type Answerer = (served: Served, query: (name: string) => string, body: IncomingMessage) => Answer | Promise<Answer>;

export function addLabRoutes(RED: NodeAPI, servedBy: (node: string) => Served | undefined): void {
  const route = (method: "get" | "post", path: string, answer: Answerer): void => {
    RED.httpNode[method](`${FILES_PATH}/:node/${path}`, (request, response) => {
      const served = servedBy(request.params.node);
      const refuse = (status: number, error: string): void => {
        if (!response.headersSent) response.status(status).json({ error });
      };
      if (!served) {
        refuse(404, "The lab has been changed. Load this page again.");
        return;
      }
      const query = (name: string): string => {
        const value = request.query[name];
        return typeof value === "string" ? value : "";
      };
      const send = (result: Answer): void => {
        if ("json" in result) return void response.json(result.json);
        if (result.name) response.attachment(result.name);
        response.set("Content-Security-Policy", "sandbox");
        response.sendFile(result.path, { dotfiles: "allow" }, (error?: Error) => {
          if (!error || response.headersSent) return;
          response.removeHeader("Content-Disposition");
          response.type("json");
          refuse(404, "That file is no longer there.");
        });
      };
      Promise.resolve()
        .then(() => answer(served, query, request))
        .then(send)
        .catch((error: unknown) => refuse(400, served.controller.plainly(error)));
    });
  };

  route("get", "wiring.svg", () => ({ path: DIAGRAM }));
  route("get", "download", ({ controller }, query) => controller.runs.file(query("run"), query("file")));
  route("get", "report", ({ controller }, query) => ({ path: controller.runs.file(query("run"), "report.html").path }));
  route("get", "takes", async ({ controller }, query) => ({
    json: { takes: await exportableTakes(controller.runs.folderOf(query("run"))) },
  }));
  route("get", "take", ({ controller }, query) => exportedTake(controller.runs.folderOf(query("run")), query));

  route("get", "sheet", async ({ controller }, query) => {
    const run = await controller.runs.read(query("run"));
    return { json: query("other") ? comparisonOf(run, await controller.runs.read(query("other"))) : runSummaryOf(run) };
  });

  route("get", "waveform", async ({ controller, lab }, query) => {
    const centresMs = query("at").split(",").filter(Boolean).map(Number).filter(Number.isFinite);
    const step = Math.sign(Number(query("step"))) || 0;
    return { json: await controller.uploadJobs.waveform(lab.uploads.get(query("take")), centresMs, step) };
  });

  route("post", "uploads", async ({ lab }, query, body) => {
    checkUpload(body, "recording", lab.largestUploadBytes);
    return { json: { upload: await lab.uploads.receive(query("name"), body) } };
  });
}
