import type { NodeAPI } from "node-red";
import { type Made, record, type Request } from "../../lib/app/capture/recorder";
import { PARAMETERS } from "../../lib/sim/audio/rigs";
import { readStimulus } from "../../lib/audio/signals/stimulus";
import { errorFrom } from "../../lib/base/jobs/serialised-error";
import { parse, text } from "../../lib/base/schema";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import { minutesAndSeconds } from "../../lib/base/words";
import { audioDeviceOf, type RunningTake } from "../shared/audio-device";
import { Cancelled, defineLabNode, type Turn } from "../shared/lab";
import { labEvents } from "../shared/lab-events";
import { recordingStore } from "../shared/recordings";
import { givenRecording } from "./given";
import { levelsMessage, meter } from "./levels";
import { addRecordingRoutes } from "./routes";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  const store = recordingStore(RED);
  addRecordingRoutes(RED, store);

  defineLabNode(RED, "audio-capture", SETTINGS, (settings, { node, services, reporter, inTurn, finished }) => {
    if (settings.action !== "open") audioDeviceOf(RED, settings.device);
    let own: RunningTake | undefined;

    async function deliver(msg: Message, { unsaved, ...opening }: Made, { job }: Turn): Promise<void> {
      const recording = await job("reading", "open", opening);
      const { simulated, channels, durationMs, levels, warnings } = recording;
      const length = durationMs < 60_000 ? `${(durationMs / 1000).toFixed(1)} s` : minutesAndSeconds(durationMs);
      finished(simulated ? `simulated: ${length}` : `${length}, ${channels} ch`, warnings);
      const peaks = levels.map(({ low, high }) => Math.max(-low, high));
      labEvents.emit("levels", node.id, peaks, levels);
      node.send([{ ...msg, payload: recording }, null, levelsMessage(peaks, durationMs, simulated)]);
      if (unsaved) throw errorFrom({ ...unsaved, message: `${unsaved.message} The take's first ${length} is kept.` });
    }

    /** Gives nothing if another message stopped the take, because that one gives the recording. */
    async function take(msg: Message, waitsForStop: boolean): Promise<Made | undefined> {
      const audio = audioDeviceOf(RED, settings.device);
      if (audio.take) throw new Error('This device is already recording. Send "stop" first.');
      const stimulus =
        msg.stimulus === undefined ? undefined : readStimulus(msg.stimulus, (name) => store.locate(name));
      const timed =
        msg.durationMs === undefined
          ? stimulus
            ? "stimulus"
            : settings.durationMs
          : parse(SETTINGS.durationMs.field, msg.durationMs);
      const isLive = audio.device.kind === "live";
      const request: Request = {
        until: waitsForStop ? Infinity : timed,
        stimulus,
        keepAt: () =>
          store.pathForTake(new Date(), settings.name || "take", parse(text("msg.takeName"), msg.takeName ?? "")),
        simulate: parse(PARAMETERS, msg.simulate ?? {}),
      };
      const events = {
        started() {
          // After a cancel, nothing more must be set off.
          if (own === running) node.send([null, RED.util.cloneMessage(msg), null]);
        },
        levels(peaks: number[], elapsedMs: number) {
          reporter.status("blue", meter(peaks, elapsedMs));
          labEvents.emit("levels", node.id, peaks);
          node.send([null, null, levelsMessage(peaks, elapsedMs, false)]);
        },
      };
      const running: RunningTake = {
        session: record(audio.device, request, events, services.clock),
        msg,
        isClaimed: false,
      };
      own = running;
      // Simulated takes of a set length do not get in each other's way.
      if (isLive || waitsForStop) audio.take = running;
      reporter.status("blue", isLive ? "opening" : waitsForStop ? "simulated: running" : "simulating");
      try {
        const opening = await running.session.made.catch((error: unknown) =>
          running.isClaimed ? undefined : Promise.reject(error as Error),
        );
        if (own !== running && !running.isClaimed) {
          node.warn(`The take was ended early. What was recorded is kept in "${running.session.path}".`);
          throw new Cancelled();
        }
        if (running.isClaimed) reporter.status("grey", "stopped", "ring");
        return running.isClaimed ? undefined : opening;
      } finally {
        if (audio.take === running) audio.take = undefined;
        if (own === running) own = undefined;
      }
    }

    async function stop(msg: Message): Promise<void> {
      const audio = audioDeviceOf(RED, settings.device);
      const running = audio.take;
      if (!running && msg.sweep !== undefined) {
        throw new Error("The recording ended before the trial did. Check the sound card, and the room on the disk.");
      }
      if (!running || running.isClaimed) {
        node.warn('Nothing is being recorded. Send "start" first.');
        return;
      }
      running.isClaimed = true;
      running.session.stop();
      if (audio.device.kind === "simulated") audio.take = undefined;
      await inTurn(async (turn) => deliver({ ...running.msg, ...msg }, await running.session.made, turn));
    }

    return {
      async input(msg) {
        const given = givenRecording(msg, store);
        if (given) return inTurn(async (turn) => deliver(msg, await given(), turn));
        const action = commandWord(msg, ["start", "stop"]) ?? settings.action;
        if (action === "stop") return stop(msg);
        if (action === "start") {
          const opening = await take(msg, true);
          return opening && inTurn((turn) => deliver(msg, opening, turn));
        }
        if (action === "open" && settings.file.length === 0) {
          throw new Error("There is nothing to open. Choose a file in this node, or send msg.filename or a buffer.");
        }
        return inTurn(async (turn) => {
          const opening =
            action === "open" ? { files: settings.file.map((name) => store.locate(name)) } : await take(msg, false);
          if (opening) await deliver(msg, opening, turn);
        });
      },
      async abandon() {
        const session = own?.session;
        own = undefined;
        session?.abandon(new Cancelled());
        await session?.made.catch(() => undefined);
      },
    };
  });
};
