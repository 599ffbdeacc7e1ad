import type { NodeAPI } from "node-red";
import { PartPlanner } from "../../lib/play/instruments/part-planner";
import { PROFILE_FORMAT, STORED_PROFILE } from "../../lib/profiles/profile-schema";
import type { NotePlan } from "../../lib/play/instruments/string-planner";
import { caveatOf, MECHBASS, type StringProfile, withoutMoveTimes } from "../../lib/profiles/string-profile";
import { readMidi } from "../../lib/midi/forms";
import { normalised } from "../../lib/midi/message";
import { noteName } from "../../lib/midi/names";
import { entryOf } from "../../lib/midi/parts/notes";
import { parse } from "../../lib/base/schema";
import { commandWord } from "../../lib/play/routing/command-word";
import { metadataOf, type PlayMode } from "../../lib/play/routing/metadata";
import { TimedOutput } from "../../lib/play/routing/timed-output";
import { type LivePlanner, StringDispatch } from "../../lib/play/routing/string-dispatch";
import { readTiming } from "../../lib/base/time/timing";
import { isRecord } from "../../lib/base/words";
import { followCalibrations } from "../shared/calibrations";
import { registerForRehearsal } from "../shared/rehearsal-setup";
import { defineNode } from "../shared/define";
import { profileOf } from "../shared/instrument";
import { accountFor } from "../shared/tally";
import type { Reporter } from "../shared/reporter";
import { calibrationChooser } from "../shared/calibrated";
import { SETTINGS } from "./settings";

const WHY_DROPPED = {
  "out of range": "no string has it",
  "too late": "it would have sounded past the late limit",
  unreachable: "no string could reach it in time",
};

function warnAbout(reporter: Reporter, plan: NotePlan, written: number): void {
  const note = `${noteName(written)} (note ${written})`;
  if (plan.outcome === "dropped") reporter.warnOften(plan.reason, `${note} was dropped: ${WHY_DROPPED[plan.reason]}.`);
  else if (plan.outcome === "stolen" || plan.lateMs > 0) {
    const late = plan.lateMs >= 1 ? `, and sounds ${Math.round(plan.lateMs)} ms late` : "";
    reporter.warnOften(
      late ? "late" : "stolen",
      `No string was free for ${note}. It stole string ${plan.string} from the note before${late}.`,
    );
  }
}

export = (RED: NodeAPI): void => {
  defineNode(RED, "mechbass-dispatch", SETTINGS, (settings, context) => {
    const { node, services, reporter } = context;
    /** The instrument before any calibration. One that a message named is used as it is, until the next apply or undo. */
    let given = { profile: profileOf(RED, settings) ?? MECHBASS, isFixed: false };
    const calibrated = calibrationChooser(RED, context);
    /** The settings, with the strings that a message has called dead switched off too. */
    let options = settings;
    let planner: LivePlanner = new PartPlanner(given.profile, settings);
    const cost = { mode: "fixed" as const, durationMs: planner.latencyMs, deviceMs: 0 };
    const account = accountFor(node, reporter);
    const timedOutput = new TimedOutput(services, node.id, (msg) => node.send(msg));
    const planned = (plan: NotePlan, written: number): void => {
      account(plan.outcome);
      warnAbout(reporter, plan, written);
    };
    const dispatch = new StringDispatch(services, node.id, planner, timedOutput, planned);
    /** For notes that cannot wait for a look-ahead. They learn of each other's moves from the carriages. */
    const hurried = new Map<PlayMode, StringDispatch>();
    const dispatchFor = (mode: PlayMode | undefined): StringDispatch => {
      if (!mode) return dispatch;
      return entryOf(hurried, mode, () => {
        const profile = mode === "direct" ? withoutMoveTimes(planner.profile) : planner.profile;
        return new StringDispatch(
          services,
          node.id,
          new PartPlanner(profile, { ...options, lookaheadMs: 0 }),
          timedOutput,
          planned,
          mode,
        );
      });
    };

    const showReady = (): void =>
      reporter.status("grey", caveatOf(planner.profile) ?? `adds ${Math.round(planner.latencyMs)} ms`, "ring");
    const named = (name: unknown): typeof given => {
      if (isRecord(name)) return { profile: parse(STORED_PROFILE, { ...PROFILE_FORMAT, ...name }), isFixed: true };
      const profile = parse(SETTINGS.profile.field, name ?? "");
      return {
        profile: profileOf(RED, profile ? { profile, instrument: "" } : settings) ?? MECHBASS,
        isFixed: profile !== "",
      };
    };
    const load = (profile: StringProfile, stringsOff = options.stringsOff): void => {
      planner = new PartPlanner(profile, { ...settings, stringsOff });
      options = { ...settings, stringsOff };
      dispatch.replace(planner);
      hurried.clear();
      cost.durationMs = planner.latencyMs;
      services.costChanged();
      showReady();
    };
    const choose = (): StringProfile => calibrated(given.profile, given.isFixed);
    // Loading stops the robot, so it is not done for a deploy or a calibration that changes nothing here.
    const refresh = (): void => {
      const profile = choose();
      if (JSON.stringify(profile) !== JSON.stringify(planner.profile)) load(profile);
    };

    followCalibrations(node, () => {
      given.isFixed = false;
      refresh();
    });
    registerForRehearsal(node, "strings", () => ({ ...options, profile: planner.profile }));
    showReady();
    return {
      cost,
      plansAhead: true,
      deployed: refresh,
      input(msg) {
        if (commandWord({ topic: msg.topic }, ["dead"])) {
          const dead = parse(SETTINGS.stringsOff.field, msg.payload ?? "");
          const stringsOff = [...new Set([...settings.stringsOff, ...dead])];
          if (stringsOff.join() !== options.stringsOff.join()) load(planner.profile, stringsOff);
          return;
        }
        const timing = readTiming(msg.timing, services.clock.nowMs());
        const command = commandWord(msg, ["home", "reset", "profile"]);
        if (command === "profile") {
          given = named(msg.payload === command ? "" : msg.payload);
          load(choose());
        } else if (command) {
          if (command === "home") dispatch.play({ ...msg, topic: undefined }, { type: "home" }, timing);
          else dispatch.reset();
          reporter.status("blue", "at open strings");
        } else
          for (const message of readMidi(msg)) dispatchFor(metadataOf(msg).mode).play(msg, normalised(message), timing);
      },
      waiting: () => dispatch.waiting,
      cancel() {
        for (const one of [dispatch, ...hurried.values()]) one.cancel();
      },
    };
  });
};
