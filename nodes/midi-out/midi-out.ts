import type { NodeAPI } from "node-red";
import type { PortState } from "../../lib/ports/io/protocol";
import { readMidi } from "../../lib/midi/forms";
import { setsOffSound, startsNote } from "../../lib/midi/holds";
import type { MidiMessage } from "../../lib/midi/message";
import { metadataOf } from "../../lib/play/routing/metadata";
import { startingPortsOf } from "../../lib/play/routing/starting-ports";
import { readTiming } from "../../lib/base/time/timing";
import { defineNode } from "../shared/define";
import { registerOutlet } from "../shared/outlets";
import { portOf, showPort } from "../shared/port";
import { claimsOf } from "../shared/port-claims";
import { DeliveryLog } from "./delivery-log";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineNode(RED, "midi-out", SETTINGS, ({ port: portId, channels }, { node, services, reporter }) => {
    const port = portOf(RED, portId);
    const [claims, devices] = [claimsOf(services), [port.spec.identity]];
    let state: PortState = { state: "opening" };
    let uncertaintyMs: number | undefined;
    const tellState = registerOutlet(node, port);
    let wasReplugged = false;
    const deliveryLog = new DeliveryLog(port, reporter, services.clock, () => {
      if (!wasReplugged) planFromHome();
    });
    const planFromHome = (): void => {
      if (port.spec.kind === "serial") services.deviceRestarted(port.spec.identity, channels);
    };

    const isWanted = (message: MidiMessage): boolean =>
      channels.length === 0 || !("channel" in message) || channels.includes(message.channel);

    const startingPorts = startingPortsOf(services);
    startingPorts.follow(node.id, state.state);
    showPort(reporter, port, state, 0, "out");
    const handle = services.io.open(port.spec, "out", (event) => {
      if (event.event === "strike") for (const listener of port.strikeListeners) listener(event);
      else if (event.event === "action") for (const listener of port.actionListeners) listener(event.action);
      else if (event.event === "traces") for (const listener of port.traceListeners) listener(event.traces);
      else if (event.event === "counts") deliveryLog.recount(event);
      else if (event.event === "doubt") reporter.warnOften("doubt", event.reason);
      else if (event.event === "fault") reporter.errorOften("fault", event.reason);
      else if (event.event === "clock") uncertaintyMs = event.uncertaintyMs;
      else if (event.event === "state") {
        // A port that was kept over a deploy is open from the start, and its board has not restarted.
        if (event.state === "opening" || (state.state === "down" && event.state !== "down")) planFromHome();
        if (event.state === "starting") wasReplugged = state.state === "down";
        if (state.state === "starting" && event.state === "open") {
          deliveryLog.booted();
          // A song goes on through a replug, and the moves that fell in the boot were never made.
          if (wasReplugged) planFromHome();
        }
        state = event;
        tellState(event);
        if (event.state === "down") reporter.error(event.reason);
        if (event.state === "opening") deliveryLog.startAgain();
        startingPorts.follow(node.id, event.state);
      }
      showPort(reporter, port, state, deliveryLog.sent, "out", uncertaintyMs);
    });

    return {
      destination: port.spec.identity,
      deployed: () => claims.review(),
      input(msg) {
        const nowMs = services.clock.nowMs();
        const timing = readTiming(msg.timing, nowMs);
        const messages = readMidi(msg).filter(isWanted);
        if (messages.length === 0) return;
        // A trial may reach this node through a player, where the wires cannot be followed.
        const holder = msg.sweep === undefined ? claims.holder(devices, node.id) : undefined;
        if (holder) {
          if (messages.some(startsNote))
            reporter.warnOften("measuring", `"${holder.label}" is measuring "${port.label}", so notes are not sent.`);
          return;
        }
        if (state.state === "down") {
          reporter.errorOften("down", `The message was not sent. ${state.reason}`, msg);
          return;
        }
        const isStale = services.queue.stalls.isStale(timing.due, nowMs);
        for (const message of messages) {
          if (!isStale || !setsOffSound(message)) handle.send(message, timing, metadataOf(msg));
          else if (startsNote(message)) deliveryLog.dropStale(1, msg);
        }
        for (const listener of services.echoListeners) listener(timing.origin, deliveryLog.isWireFull);
      },
      waiting: () => handle.waiting(),
      cancel: (panic) => handle.cancel(panic),
      close() {
        startingPorts.forget(node.id);
        return handle.close();
      },
    };
  });
};
