import type { NodeAPI } from "node-red";
import { readProfileFile } from "../../lib/instruments/profile-file";
import { type NotePlan, StringPlanner } from "../../lib/instruments/string-planner";
import { MECHBASS } from "../../lib/instruments/string-profile";
import { readMidi } from "../../lib/midi/forms";
import { noteName } from "../../lib/midi/names";
import { commandWord } from "../../lib/stage/command-word";
import { Outlet } from "../../lib/stage/outlet";
import { StringDispatch } from "../../lib/stage/string-dispatch";
import { readTiming } from "../../lib/time/timing";
import { defineNode } from "../shared/define";
import { inDataFolder } from "../shared/folders";
import { accountFor } from "../shared/tally";
import type { Voice } from "../shared/voice";
import { SETTINGS } from "./settings";

function warnAbout(voice: Voice, plan: NotePlan, written: number): void {
  const note = `${noteName(written)} (note ${written})`;
  if (plan.outcome === "dropped") {
    const why = plan.reason === "too late" ? "it would have sounded past the late limit" : "no string has it";
    voice.warnOften(plan.reason, `${note} was dropped: ${why}.`);
  } else if (plan.outcome === "stolen") {
    const late = plan.lateMs >= 1 ? `, and sounds ${Math.round(plan.lateMs)} ms late` : "";
    voice.warnOften(
      "stolen",
      `No string was free for ${note}. It stole string ${plan.string} from the note before${late}.`,
    );
  }
}

export = (RED: NodeAPI): void => {
  defineNode(RED, "mechbass-dispatch", SETTINGS, (settings, { node, stage, voice }) => {
    const profile = settings.profile ? readProfileFile(inDataFolder(RED, settings.profile)) : MECHBASS;
    const planner = new StringPlanner(profile, settings);
    const dispatch = new StringDispatch(stage, node.id, planner, new Outlet(stage, node.id, (msg) => node.send(msg)));
    const account = accountFor(node, voice);

    if (settings.rescue) node.warn('"rescue" has no effect: this version of Tutti plans one note at a time.');
    voice.status("grey", `adds ${Math.round(planner.latencyMs)} ms`, "ring");
    return {
      cost: { mode: "fixed", durationMs: planner.latencyMs, deviceMs: 0 },
      plansAhead: true,
      input(msg) {
        const timing = readTiming(msg.timing, stage.clock.nowMs());
        const command = commandWord(msg, ["home", "reset"]);
        if (command) {
          if (command === "home") dispatch.home({ ...msg, topic: undefined }, timing);
          else dispatch.reset();
          voice.status("blue", "at open strings");
          return;
        }
        for (const message of readMidi(msg)) {
          const plan = dispatch.play(msg, message, timing);
          if (!plan || message.type !== "noteon") continue;
          account(plan.outcome);
          warnAbout(voice, plan, message.note);
        }
      },
      cancel: () => dispatch.cancel(),
    };
  });
};
