import type { NodeAPI } from "node-red";
import { LabController } from "../../lib/app/lab/controller";
import type { Lab } from "../../lib/app/lab/lab";
import { Uploads } from "../../lib/app/lab/uploads";
import { trackWork } from "../../lib/base/jobs/pending-work";
import { runJob } from "../../lib/app/jobs/run";
import { counted, messageOf } from "../../lib/base/words";
import { applyCalibration, followCalibrations, listCalibrations, undoCalibration } from "../shared/calibrations";
import { defineNode } from "../shared/define";
import { inDataFolder } from "../shared/folders";
import { follow, reportStores, sweeps } from "../shared/lab-events";
import { deployedExperiments } from "./deployed";
import { addLabRoutes, FILES_PATH, type Served } from "./routes";
import { SETTINGS } from "./settings";
import { followUncaught } from "./uncaught";

export = (RED: NodeAPI): void => {
  const served = new Map<string, Served>();
  addLabRoutes(RED, (id) => served.get(id));

  defineNode(RED, "lab-desk", SETTINGS, ({ largestUploadMb }, { node, services, reporter }) => {
    const closing = new AbortController();
    const lab: Lab = {
      dataFolder: inDataFolder(RED, "."),
      filesUrl: `${(RED.settings.httpNodeRoot || "").replace(/\/$/, "")}${FILES_PATH}/${encodeURIComponent(node.id)}`,
      largestUploadBytes: largestUploadMb * 2 ** 20,
      uploads: new Uploads(inDataFolder(RED, "recordings/uploads"), (opening) =>
        runJob("open", opening, { signal: closing.signal }),
      ),
      work: {
        waveform: (job, signal) => runJob("waveform", job, { signal }),
        analyse: (job, signal) => runJob("analyseFiles", job, { signal }),
      },
      experiments: () => deployedExperiments(RED, services.wiring),
      reportStores: () => [inDataFolder(RED, "reports"), ...reportStores.values()],
      order: (id, order) => RED.nodes.getNode(id).receive({ ...order }),
      calibrations: () => listCalibrations(RED),
      apply: (id) => applyCalibration(RED, id),
      undo: (id) => undoCalibration(RED, id),
      tell(state) {
        if (state.catalogue) reporter.status("green", counted(state.catalogue.experiments.length, "experiment"));
        node.send({ payload: state });
      },
    };
    const controller = new LabController(lab, services.clock);
    served.set(node.id, { controller, lab });
    for (const { progress } of sweeps.values()) if (progress) controller.progress(progress);
    followCalibrations(node, () => void controller.refresh());
    const onStatus = ({ id }: { id: string }): void => controller.statusChanged(id);
    RED.events.on("node-status", onStatus);
    const endings = [
      () => RED.events.off("node-status", onStatus),
      followUncaught(RED, (id, error) => controller.trouble(id, messageOf(error))),
      follow({
        progress: (progress) => controller.progress(progress),
        levels: (id, peaks, whole) => controller.levels(id, peaks, whole),
        trouble: (id, text) => controller.trouble(id, text),
        report: (id, folder) => void trackWork(controller.reported(id, folder)),
        closed: (id) => controller.stopped(id),
      }),
    ];

    return {
      isSource: true,
      deployed: () => void trackWork(controller.refresh()),
      input: (msg) => trackWork(controller.ask(msg.payload)),
      close() {
        for (const end of endings) end();
        served.delete(node.id);
        controller.close();
        closing.abort();
      },
    };
  });
};
