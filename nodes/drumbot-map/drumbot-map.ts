import type { NodeAPI } from "node-red";
import { DrumMapper } from "../../lib/play/instruments/drum-mapper";
import { readMidi, withMidi } from "../../lib/midi/forms";
import { drumName } from "../../lib/midi/names";
import { metadataOf } from "../../lib/play/routing/metadata";
import type { Message } from "../../lib/play/routing/timed-output";
import { readTiming } from "../../lib/base/time/timing";
import { registerForRehearsal } from "../shared/rehearsal-setup";
import { defineNode } from "../shared/define";
import { accountFor } from "../shared/tally";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineNode(RED, "drumbot-map", SETTINGS, (settings, { node, services, reporter }) => {
    const { latencyMs, channel } = settings;
    const mapper = new DrumMapper(settings);
    const account = accountFor(node, reporter);
    const warned = new Set<number>();

    const warnOnce = (note: number, fate: string): void => {
      if (warned.has(note)) return;
      warned.add(note);
      const drum = `${drumName(note) ?? "this drum"} (note ${note})`;
      reporter.warnOften("unmapped", `No arm that is on has ${drum}, so it is ${fate}. To play it, add it to an arm.`);
    };

    registerForRehearsal(node, "drums", () => settings);
    reporter.status("grey", `adds ${Math.round(latencyMs)} ms`, "ring");
    return {
      cost: { mode: "fixed", durationMs: 0, deviceMs: latencyMs },
      waiting: () => 0,
      input(msg) {
        const timing = readTiming(msg.timing, services.clock.nowMs());
        for (const message of readMidi(msg)) {
          // DrumBot takes note-ons only.
          if (message.type !== "noteon" || message.velocity === 0) continue;
          const hit = mapper.map(message.note);
          account(hit.outcome);
          if (hit.outcome === "passed") warnOnce(message.note, "passed on unchanged");
          if (hit.outcome === "dropped") {
            warnOnce(message.note, "dropped");
            continue;
          }
          const mapped: Message = {
            ...withMidi(msg, { ...message, channel: channel ?? message.channel, note: hit.note }),
            outcome: hit.outcome,
            tutti: { ...metadataOf(msg), oneShot: true },
            timing: { ...timing, latency: timing.latency + latencyMs },
          };
          node.send(mapped);
        }
      },
    };
  });
};
