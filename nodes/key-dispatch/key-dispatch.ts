import type { NodeAPI } from "node-red";
import { parse } from "../../lib/base/schema";
import { readTiming } from "../../lib/base/time/timing";
import { readMidi } from "../../lib/midi/forms";
import { normalised } from "../../lib/midi/message";
import { drumName, noteName } from "../../lib/midi/names";
import { noteList } from "../../lib/midi/note-list";
import { KeyPlanner } from "../../lib/play/keys/key-planner";
import { commandWord } from "../../lib/play/routing/command-word";
import { KeyDispatch, type LiveKeyPlanner } from "../../lib/play/routing/key-dispatch";
import { TimedOutput } from "../../lib/play/routing/timed-output";
import { caveatOf } from "../../lib/profiles/string-profile";
import { calibrationChooser } from "../shared/calibrated";
import { followCalibrations } from "../shared/calibrations";
import { defineNode } from "../shared/define";
import { keyProfileOf } from "../shared/instrument";
import { registerForRehearsal } from "../shared/rehearsal-setup";
import { accountFor } from "../shared/tally";
import { SETTINGS } from "./settings";

const WHY_DROPPED = {
  "no key": "no key can play it",
  repeat: "its key cannot repeat that fast",
  "at once": "too many coils would have been on at once",
  duty: "its coil has to cool",
  stalled: "Node-RED stalled past its time",
};

export = (RED: NodeAPI): void => {
  defineNode(RED, "key-dispatch", SETTINGS, (settings, context) => {
    const { node, services, reporter } = context;
    const given = keyProfileOf(RED, settings);
    let planner: LiveKeyPlanner = new KeyPlanner(given, settings);
    const calibrated = calibrationChooser(RED, context);
    let deadKeys: number[] = [];
    const account = accountFor(node, reporter);
    const timedOutput = new TimedOutput(services, node.id, (msg) => node.send(msg));
    const dispatch = new KeyDispatch(services, node.id, planner, timedOutput, (plan, written) => {
      account(plan.outcome);
      if (plan.outcome !== "dropped") return;
      const name = (planner.profile.drums && drumName(written)) || noteName(written);
      reporter.warnOften(plan.reason, `${name} (note ${written}) was dropped: ${WHY_DROPPED[plan.reason]}.`);
    });
    const cost = { mode: "fixed" as const, durationMs: dispatch.latencyMs, deviceMs: 0 };

    const showReady = (): void =>
      reporter.status("grey", caveatOf(planner.profile) ?? `adds ${Math.round(cost.durationMs)} ms`, "ring");
    // A new planner stops the instrument, so none is made for a deploy or a calibration that changes nothing here.
    const refresh = (): void => {
      const profile = calibrated(given);
      if (JSON.stringify(profile) === JSON.stringify(planner.profile)) return;
      planner = new KeyPlanner(profile, settings);
      planner.setDeadKeys(deadKeys);
      dispatch.replace(planner);
      cost.durationMs = dispatch.latencyMs;
      services.costChanged();
      showReady();
    };

    followCalibrations(node, refresh);
    registerForRehearsal(node, "keys", () => ({
      ...settings,
      profile: planner.profile,
      deadKeys: [...settings.deadKeys, ...deadKeys],
    }));
    showReady();
    return {
      cost,
      plansAhead: true,
      deployed: refresh,
      input(msg) {
        if (commandWord({ topic: msg.topic }, ["dead"])) {
          deadKeys = parse(noteList("The dead keys in msg.payload"), msg.payload ?? "");
          planner.setDeadKeys(deadKeys);
          return;
        }
        const timing = readTiming(msg.timing, services.clock.nowMs());
        for (const message of readMidi(msg)) dispatch.play(msg, normalised(message), timing);
      },
      waiting: () => dispatch.waiting,
      cancel: () => dispatch.cancel(),
    };
  });
};
