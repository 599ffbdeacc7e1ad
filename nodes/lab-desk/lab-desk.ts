import type { NodeAPI } from "node-red";
import { Desk, type Lab } from "../../lib/app/lab/controller";
import { Uploads } from "../../lib/app/lab/uploads";
import { inHand } from "../../lib/base/jobs/pending-work";
import { runJob } from "../../lib/app/jobs/run";
import { counted, messageOf } from "../../lib/base/words";
import { applyCalibration, followCalibrations, listCalibrations, undoCalibration } from "../shared/calibrations";
import { defineNode } from "../shared/define";
import { inDataFolder } from "../shared/folders";
import { follow, reportShelves, sweeps } from "../shared/lab-events";
import { deployedExperiments } from "./deployed";
import { addLabRoutes, FILES_PATH, type Served } from "./routes";
import { SETTINGS } from "./settings";
import { followUncaught } from "./uncaught";

export = (RED: NodeAPI): void => {
  const served = new Map<string, Served>();
  addLabRoutes(RED, (id) => served.get(id));

  defineNode(RED, "lab-desk", SETTINGS, ({ largestUploadMb }, { node, stage, voice }) => {
    const closing = new AbortController();
    const lab: Lab = {
      dataFolder: inDataFolder(RED, "."),
      filesUrl: `${(RED.settings.httpNodeRoot || "").replace(/\/$/, "")}${FILES_PATH}/${encodeURIComponent(node.id)}`,
      largestUploadBytes: largestUploadMb * 2 ** 20,
      uploads: new Uploads(inDataFolder(RED, "recordings/uploads"), (files) =>
        runJob("open", { files }, { signal: closing.signal }),
      ),
      experiments: () => deployedExperiments(RED, stage.wiring),
      reportShelves: () => [inDataFolder(RED, "reports"), ...reportShelves.values()],
      order: (id, order) => RED.nodes.getNode(id).receive({ ...order }),
      calibrations: () => listCalibrations(RED),
      apply: (id) => applyCalibration(RED, id),
      undo: (id) => undoCalibration(RED, id),
      tell(state) {
        if (state.catalogue) voice.status("green", counted(state.catalogue.experiments.length, "experiment"));
        node.send({ payload: state });
      },
    };
    const desk = new Desk(lab, stage.clock);
    served.set(node.id, { desk, lab });
    for (const { progress } of sweeps.values()) if (progress) desk.progress(progress);
    followCalibrations(node, () => void desk.refresh());
    const onStatus = ({ id }: { id: string }): void => desk.statusChanged(id);
    RED.events.on("node-status", onStatus);
    const endings = [
      () => RED.events.off("node-status", onStatus),
      followUncaught(RED, (id, error) => desk.trouble(id, messageOf(error))),
      follow({
        progress: (progress) => desk.progress(progress),
        levels: (id, peaks, whole) => desk.levels(id, peaks, whole),
        trouble: (id, text) => desk.trouble(id, text),
        report: (id, folder) => void inHand(desk.reported(id, folder)),
        closed: (id) => desk.stopped(id),
      }),
    ];

    return {
      isSource: true,
      deployed: () => void inHand(desk.refresh()),
      input: (msg) => inHand(desk.ask(msg.payload)),
      close() {
        for (const end of endings) end();
        served.delete(node.id);
        desk.close();
        closing.abort();
      },
    };
  });
};
