import type { Node, NodeAPI } from "node-red";
import { isRecording } from "../../lib/audio/recordings/recording";
import { perform } from "../../lib/measure/calibration/perform";
import { scoreOf } from "../../lib/measure/calibration/score";
import { latestFor } from "../../lib/measure/calibration/store";
import { longestPanMs, MECHBASS } from "../../lib/profiles/string-profile";
import type { MidiMessage } from "../../lib/midi/message";
import { clamp } from "../../lib/base/numbers";
import { number, parse } from "../../lib/base/schema";
import type { Carriages } from "../../lib/play/routing/carriages";
import type { Message } from "../../lib/play/routing/timed-output";
import { startingAt } from "../../lib/base/time/timing";
import { counted } from "../../lib/base/words";
import { calibrationStore } from "../shared/calibrations";
import { profileOf } from "../shared/instrument";
import { defineLabNode } from "../shared/lab";
import { whileMeasuring } from "../shared/port-claims";
import { SETTINGS } from "./settings";

const MOST_SLOWNESS = 3;
const PARTS = { min: 1, max: 1000, whole: true };

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "test-notes", SETTINGS, (settings, context) => {
    const { node, services, reporter, inTurn, finished } = context;
    const instrument = profileOf(RED, settings) ?? MECHBASS;
    const { velocity, channel, note, tailMs } = settings;
    let isPlaying = false;
    const carriages = (): Carriages => {
      const [targets = []] = (node as Node & { wires?: string[][] }).wires ?? [];
      return services.carriagesOf(targets.flatMap((id) => services.destinationsOf(id)).sort());
    };
    return {
      stopsOnPanic: true,
      input: (msg) =>
        inTurn(async ({ signal }) => {
          // A robot that is known to be slow gets its allowance on top of that.
          const known = latestFor(calibrationStore(RED).applied(), instrument, true)?.profile ?? instrument;
          const slowness = clamp(longestPanMs(known) / Math.max(1, longestPanMs(instrument)), 1, MOST_SLOWNESS);
          const notes = scoreOf(instrument, {
            ...settings,
            allowPercent: (100 + settings.allowPercent) * slowness - 100,
            moves: parse(SETTINGS.moves.field, msg.moves ?? settings.moves),
            count: parse(SETTINGS.count.field, msg.count ?? settings.count),
            part: parse(number("msg.part", PARTS), msg.part ?? 1),
            parts: parse(number("msg.parts", PARTS), msg.parts ?? 1),
          });
          const score = { ...notes, partner: { channel, note }, tailMs };
          if (isRecording(msg.payload)) {
            // It was played and recorded earlier, so all that is wanted is the score.
            finished(`not played: ${score.notes.length}`);
            node.send([null, null, Object.assign(msg, { score })]);
            return;
          }
          const timed = (atMs: number, payload?: MidiMessage): Message | null =>
            payload
              ? { ...msg, _msgid: undefined, payload, timing: startingAt(atMs), tutti: { take: services.take } }
              : null;
          const { openNote = 0 } = instrument.strings[score.string - 1] ?? {};
          let last: MidiMessage | undefined;
          const play = (): Promise<void> => {
            isPlaying = true;
            return perform(
              { score, velocity, partner: { channel, note }, tailMs },
              services.clock,
              signal,
              (atMs, own, partners, share) => {
                reporter.status("blue", `playing ${Math.floor(100 * share)}%`);
                last = own;
                node.send([timed(atMs, own), timed(atMs, partners), null]);
              },
            );
          };
          try {
            await whileMeasuring(context, services.destinationsOf(node.id), play);
          } finally {
            isPlaying = false;
            // Whoever plays the robot next must plan from where this has left its carriage.
            if (last?.type === "noteoff") carriages().move(last.channel, last.note - openNote, node);
          }
          finished(counted(score.notes.length, "note"));
          node.send([null, null, Object.assign(msg, { score })]);
        }),
      abandon() {
        if (isPlaying) services.stop(node.id);
      },
    };
  });
};
