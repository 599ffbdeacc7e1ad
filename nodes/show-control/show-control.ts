import type { NodeAPI } from "node-red";
import { TaskQueue } from "../../lib/base/jobs/queue";
import { runJob } from "../../lib/app/jobs/run";
import { readCommand } from "../../lib/app/show/commands";
import { flowFault } from "../../lib/app/show/faults";
import { BandListening } from "../../lib/app/show/listening/band-listening";
import { Show } from "../../lib/app/show/show";
import type { StateView } from "../../lib/app/show/view";
import { isRecord, messageOf } from "../../lib/base/words";
import { startingPortsOf } from "../../lib/play/routing/starting-ports";
import { followCalibrations } from "../shared/calibrations";
import { defineNode } from "../shared/define";
import { inDataFolder } from "../shared/folders";
import { claimsOf, lendPorts } from "../shared/port-claims";
import type { Reporter } from "../shared/reporter";
import { BandWatch } from "./band-watch";
import { listeningSetup } from "./microphone";
import { addUploadRoute, uploadPathOf } from "./routes";
import { SETTINGS } from "./settings";
import { WIRED_OUTPUTS } from "./wired-members";

function showState(reporter: Reporter, { phase, panicked, visiting, measuring, listening, faults }: StateView): void {
  const lent = listening.state === "checking" ? "sound check" : "lent to the lab";
  const text = panicked ? "panic" : measuring ? lent : visiting ? "visitor playing" : phase;
  if (faults.length > 0) reporter.status("red", panicked ? text : `${phase}, fault`, "ring");
  else if (visiting || phase === "playing") reporter.status("green", text);
  else reporter.status("grey", text, "ring");
}

export = (RED: NodeAPI): void => {
  const shows = new Map<string, Show>();
  const everStarted = new Set<string>();
  const songsFolder = inDataFolder(RED, "songs");
  addUploadRoute(RED, shows, songsFolder);

  defineNode(RED, "show-control", SETTINGS, (settings, context) => {
    const { node, services, reporter } = context;
    const band = new BandWatch(RED, context, settings);
    const rehearsals = new TaskQueue();
    const toPage = (topic: string, payload: unknown): void =>
      node.send([...Array<null>(band.hasWiredOutputs ? WIRED_OUTPUTS : 0).fill(null), { topic, payload }]);
    let told: string[] = [];

    const path = inDataFolder(RED, settings.file);
    const show = new Show({
      queue: services.queue,
      today: () => new Date(),
      isRedeploy: everStarted.has(node.id),
      outputs: band,
      awaitPorts: (begin) => startingPortsOf(services).wait(node.id, begin),
      path,
      songsFolder,
      uploadPath: uploadPathOf(RED, node.id),
      review: (job) => rehearsals.add((signal) => runJob("reviewSong", job, { signal })),
      listen: (listened) => new BandListening(listened, listeningSetup(RED, settings, path)),
      publish(update) {
        toPage("show/update", update);
        if (!update.state) return;
        showState(reporter, update.state);
        claimsOf(services).publish();
        // The ports' own nodes report theirs.
        const own = update.state.faults.filter(({ id }) =>
          /^(file$|history$|microphone$|song |silent |drift )/.test(id),
        );
        for (const { id, what, detail = "" } of own) if (!told.includes(id)) reporter.error(`${what} ${detail}`);
        told = own.map(({ id }) => id);
      },
    });
    band.watchFor(show);
    // The dispatchers take theirs first.
    followCalibrations(node, () => queueMicrotask(() => show.bandChanged()));
    shows.set(node.id, show);
    lendPorts(context, "The show", show.performer);
    everStarted.add(node.id);
    // This runs before the stop that comes with every close, which must not be saved as the operator's.
    node.on("close", () => show.close());

    return {
      isSource: true,
      deployed() {
        band.deployed();
        startingPortsOf(services).review();
      },
      input(msg) {
        if (isRecord(msg.error)) {
          // From a Catch node. The errors of the show and its members have already been shown.
          const { source, message } = msg.error;
          const id = isRecord(source) ? String(source.id) : "";
          if (id !== node.id && !band.memberWith(id)) show.report(flowFault(String(message)));
          return;
        }
        try {
          show.obey(readCommand(msg));
        } catch (error) {
          if (typeof msg.asker === "string") toPage("show/refusal", { asker: msg.asker, text: messageOf(error) });
          throw error;
        }
      },
      cancel: (panic) => show.halt(panic),
      async close() {
        shows.delete(node.id);
        await Promise.all([rehearsals.cancel(new Error("The show has closed.")), band.close()]);
      },
    };
  });
};
