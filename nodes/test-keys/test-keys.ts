import type { NodeAPI } from "node-red";
import { isRecording } from "../../lib/audio/recordings/recording";
import { parse } from "../../lib/base/schema";
import { pause } from "../../lib/base/time/pause";
import { startingAt } from "../../lib/base/time/timing";
import { counted } from "../../lib/base/words";
import { keyScoreOf, type TestStrike } from "../../lib/measure/calibration/keys/score";
import { LEAD_MS } from "../../lib/measure/calibration/score";
import { type MidiMessage, noteOff } from "../../lib/midi/message";
import type { Message } from "../../lib/play/routing/timed-output";
import { isSameKeyboard } from "../../lib/profiles/key-profile";
import { keyProfileOf } from "../shared/instrument";
import { defineLabNode } from "../shared/lab";
import { whileMeasuring } from "../shared/port-claims";
import { setupsOf } from "../shared/rehearsal-setup";
import { SETTINGS } from "./settings";

/** For the last note to be heard. */
const TAIL_MS = 1500;

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "test-keys", SETTINGS, (settings, context) => {
    const { node, services, reporter, inTurn, finished } = context;
    const instrument = keyProfileOf(RED, settings);
    const { channel } = instrument;
    let isPlaying = false;

    /** A piano's long pulses could burn a glockenspiel's coils, and no dispatcher would take the result. */
    function checkInstrument(ports: string[]): void {
      const there = setupsOf("keys")
        .filter(([{ id }]) => services.destinationsOf(id).some((port) => ports.includes(port)))
        .map(([, { profile }]) => profile);
      if (!there[0] || there.some((profile) => isSameKeyboard(profile, instrument))) return;
      throw new Error(
        `This would test "${instrument.name}", but the key dispatch node on its port plays "${there[0].name}", with other keys or another name. Choose the same instrument in both.`,
      );
    }

    async function play(msg: Message, strikes: TestStrike[], signal: AbortSignal): Promise<void> {
      const { clock } = services;
      const startMs = clock.nowMs();
      const until = (ms: number): Promise<void> => pause(clock, startMs + ms - clock.nowMs(), signal);
      const send = (atMs: number, payload: MidiMessage): void =>
        node.send([
          { ...msg, _msgid: undefined, payload, timing: startingAt(startMs + atMs), tutti: { take: services.take } },
          null,
        ]);
      isPlaying = true;
      for (const [index, { sends: note, velocity, sendMs, endMs }] of strikes.entries()) {
        await until(sendMs - LEAD_MS);
        reporter.status("blue", `playing ${Math.floor((100 * index) / strikes.length)}%`);
        send(sendMs, { type: "noteon", channel, note, velocity });
        send(endMs, noteOff(channel, note));
      }
      await until((strikes.at(-1)?.endMs ?? 0) + TAIL_MS);
    }

    return {
      stopsOnPanic: true,
      input: (msg) =>
        inTurn(async ({ signal }) => {
          const score = keyScoreOf(instrument, parse(SETTINGS.mostKeys.field, msg.mostKeys ?? settings.mostKeys));
          // A recording was played and made earlier, so all that is wanted is the score.
          const isRecorded = isRecording(msg.payload);
          try {
            if (!isRecorded) {
              const ports = services.destinationsOf(node.id);
              checkInstrument(ports);
              await whileMeasuring(context, ports, () => play(msg, score.strikes, signal));
            }
          } finally {
            isPlaying = false;
          }
          finished(isRecorded ? `not played: ${score.strikes.length}` : counted(score.strikes.length, "note"));
          node.send([null, Object.assign(msg, { score })]);
        }),
      abandon() {
        if (isPlaying) services.stop(node.id);
      },
    };
  });
};
