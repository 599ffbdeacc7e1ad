import type { NodeAPI } from "node-red";
import type { PortState } from "../../lib/ports/io/protocol";
import { readMidi } from "../../lib/midi/forms";
import { setsOffSound, startsNote } from "../../lib/midi/holds";
import type { MidiMessage } from "../../lib/midi/message";
import { marksOf } from "../../lib/play/routing/metadata";
import { readTiming } from "../../lib/base/time/timing";
import { defineNode } from "../shared/define";
import { portOf, showPort } from "../shared/port";
import { Ledger } from "./delivery-log";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineNode(RED, "midi-out", SETTINGS, ({ port: portId, channels }, { stage, voice }) => {
    const port = portOf(RED, portId);
    let state: PortState = { state: "opening" };
    const ledger = new Ledger(port, voice);

    const isWanted = (message: MidiMessage): boolean =>
      channels.length === 0 || !("channel" in message) || channels.includes(message.channel);

    showPort(voice, port, state, 0, "out");
    const handle = stage.io.open(port.spec, "out", (event) => {
      if (event.event === "strike") for (const listener of port.strikeListeners) listener(event);
      else if (event.event === "traces") for (const listener of port.traceListeners) listener(event.traces);
      else if (event.event === "counts") ledger.recount(event);
      else if (event.event === "state") {
        state = event;
        if (event.state === "down") voice.error(event.reason);
        if (event.state === "opening") ledger.startAgain();
      }
      showPort(voice, port, state, ledger.sent, "out");
    });

    return {
      destination: port.spec.identity,
      input(msg) {
        const nowMs = stage.clock.nowMs();
        const timing = readTiming(msg.timing, nowMs);
        const messages = readMidi(msg).filter(isWanted);
        if (messages.length === 0) return;
        if (state.state === "down") {
          voice.errorOften("down", `The message was not sent. ${state.reason}`, msg);
          return;
        }
        const isStale = stage.queue.stalls.isStale(timing.due, nowMs);
        for (const message of messages) {
          if (!isStale || !setsOffSound(message)) handle.send(message, timing, marksOf(msg));
          else if (startsNote(message)) ledger.dropStale(1, msg);
        }
        for (const listener of stage.echoListeners) listener(timing.origin, ledger.isWireFull);
      },
      waiting: () => handle.waiting(),
      cancel: (panic) => handle.cancel(panic),
      close: () => handle.close(),
    };
  });
};
