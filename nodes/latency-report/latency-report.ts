import { basename, join } from "node:path";
import type { NodeAPI } from "node-red";
import { localTime } from "../../lib/base/file-names";
import { removeIfEmpty } from "../../lib/base/files";
import { evidenceIn } from "../../lib/measure/evidence/evidence";
import { newReportFolder, REPORT_FILES } from "../../lib/measure/report/store";
import { parse, text } from "../../lib/base/schema";
import { isResults, plainResults } from "../../lib/measure/stats/results";
import { isTable } from "../../lib/measure/table/table";
import { packageVersion } from "../../lib/base/version";
import { quote } from "../../lib/base/words";
import { inDataFolder } from "../shared/folders";
import { defineLabNode, labelled } from "../shared/lab";
import { labEvents, reportStores } from "../shared/lab-events";
import { type Notice, NOTICE_TOPIC } from "./notice";
import { addReportRoutes } from "./routes";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  addReportRoutes(RED, (id) => reportStores.get(id) ?? inDataFolder(RED, "reports"));

  defineLabNode(RED, "latency-report", SETTINGS, (settings, { node, inTurn, finished }) => {
    const store = inDataFolder(RED, settings.folder);
    reportStores.set(node.id, store);
    node.on("close", () => reportStores.delete(node.id));
    return {
      input: (msg) =>
        inTurn(async ({ job }) => {
          const { payload, table } = msg;
          if (!isResults(payload) || !isTable(table)) {
            throw new Error(
              `The message must come from latency-stats, with its payload and its table, but the payload is ${quote(payload)}.`,
            );
          }
          const [now, title] = [new Date(), parse(SETTINGS.title.field, msg.title ?? settings.title)];
          const chosen = parse(text("msg.folder"), msg.folder ?? "");
          const folder = chosen ? inDataFolder(RED, chosen) : newReportFolder(store, title, now);
          const takes = evidenceIn(msg.evidence);
          const verdict = takes.findLast((take) => take.verdict)?.verdict ?? payload.verdict;
          const report = {
            title,
            preface: settings.preface,
            ranked: settings.ranked,
            date: localTime(now),
            version: packageVersion(),
            results: { ...plainResults(payload), verdict },
            table,
            takes,
          };
          await job("writing", "report", { report, folder }).catch((error: unknown) => {
            if (!chosen) removeIfEmpty(folder);
            throw error;
          });

          finished(labelled(payload.simulated, "saved"));
          const notice: Notice = {
            node: node.id,
            ...(!chosen && { name: basename(folder) }),
            verdict: verdict.text,
          };
          RED.comms.publish(NOTICE_TOPIC, notice, false);
          labEvents.emit("report", node.id, folder);
          const paths = Object.entries(REPORT_FILES).map(([key, file]) => [key, join(folder, file)] as const);
          node.send(Object.assign(msg, { payload: { verdict, folder, ...Object.fromEntries(paths) } }));
        }),
    };
  });
};
