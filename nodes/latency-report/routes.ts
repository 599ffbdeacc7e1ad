import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { listReports, REPORT_FILES } from "../../lib/measure/report/store";
import { exportableTakes } from "../../lib/measure/report/take-exports";
import { Download, editorRoute } from "../shared/routes";
import { exportedTake } from "../shared/take-exports";

/** A request names a node and never a folder, so it reaches only what a deployed node has been set to write to. */
export function addReportRoutes(RED: NodeAPI, storeOf: (nodeId: string) => string): void {
  editorRoute(RED, "get", "reports", "latency-report.read", ({ query }) => listReports(storeOf(query("node"))));

  const folderOf = (query: (name: string) => string): string => {
    const store = storeOf(query("node"));
    const name = listReports(store).find((one) => one === query("name"));
    if (name === undefined) throw new Error("There is no such report.");
    return join(store, name);
  };

  editorRoute(RED, "get", "report", "latency-report.read", ({ query }) => {
    const file = Object.values(REPORT_FILES).find((one) => one === query("file"));
    if (file === undefined) throw new Error("There is no such report.");
    return new Download(join(folderOf(query), file));
  });

  editorRoute(RED, "get", "report-takes", "latency-report.read", ({ query }) => exportableTakes(folderOf(query)));

  editorRoute(RED, "get", "report-take", "latency-report.read", async ({ query }) => {
    return new Download((await exportedTake(folderOf(query), query)).path);
  });
}
