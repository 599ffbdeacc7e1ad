import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { listReports, REPORT_FILES } from "../../lib/measure/report/store";
import { Download, editorRoute } from "../shared/routes";

/** A request names a node and never a folder, so it reaches only what a deployed node has been set to write to. */
export function addReportRoutes(RED: NodeAPI, storeOf: (nodeId: string) => string): void {
  editorRoute(RED, "get", "reports", "latency-report.read", ({ query }) => listReports(storeOf(query("node"))));

  editorRoute(RED, "get", "report", "latency-report.read", ({ query }) => {
    const store = storeOf(query("node"));
    const name = listReports(store).find((one) => one === query("name"));
    const file = Object.values(REPORT_FILES).find((one) => one === query("file"));
    if (name === undefined || file === undefined) throw new Error("There is no such report.");
    return new Download(join(store, name, file));
  });
}
