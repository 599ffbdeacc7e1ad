import type { NodeAPI } from "node-red";
import type { ReadCounts, SendCounts } from "../../lib/ports/boards/protocol";
import { readWarnings, sendWarnings } from "../../lib/ports/boards/warnings";
import { readMidi } from "../../lib/midi/forms";
import { encode } from "../../lib/midi/message";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import { pause } from "../../lib/base/time/pause";
import { isRecord, messageOf, shortCount } from "../../lib/base/words";
import { arduinoOf } from "../shared/arduino-board";
import { defineLabNode, labelled, withWarnings } from "../shared/lab";
import { SETTINGS } from "./settings";

const LONGEST_BACKLOG_MS = 30_000;

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "arduino-trigger", SETTINGS, (settings, { node, services, reporter, inTurn, finished }) => {
    const { action } = settings;
    const arduino = arduinoOf(RED, settings.board);
    const { simulated } = arduino;
    const connection = arduino.connectionFor(action === "listen" || action === "stop" ? "read" : "send");
    const restMs = simulated ? 0 : settings.restMs;
    const wanted = (msg: Message): object => ({ ...settings, ...(isRecord(msg.arduino) && msg.arduino) });
    let isDriving = false;

    function progress(triggers: number, of?: number): void {
      reporter.status(
        "blue",
        labelled(
          simulated,
          of === undefined ? `${shortCount(triggers)} heard` : `${Math.floor((100 * triggers) / of)}%`,
        ),
      );
      node.send([null, { topic: "progress", payload: { triggers, of, simulated } }]);
    }

    function report(msg: Message, counts: SendCounts | ReadCounts, verb: string, warnings: string[]): void {
      finished(labelled(simulated, `${shortCount(counts.triggers)} ${verb}`), warnings);
      node.send([Object.assign(withWarnings(msg, warnings), { counts: { ...counts, simulated } }), null]);
    }

    async function send(msg: Message, signal: AbortSignal): Promise<void> {
      const bytes = action === "bytes" ? readMidi(msg).flatMap(encode) : undefined;
      reporter.status("blue", labelled(simulated, "opening"), "ring");
      const board = await connection.open();
      await pause(services.clock, restMs, signal);
      isDriving = true;
      const run = bytes ? board.sendBytes({ ...wanted(msg), bytes }) : board.run(wanted(msg), progress);
      const counts = await run.finally(() => (isDriving = false));
      await pause(services.clock, restMs, signal);
      report(msg, counts, "sent", sendWarnings(counts));
    }

    async function open(msg: Message, signal: AbortSignal): Promise<void> {
      reporter.status("blue", labelled(simulated, "opening"), "ring");
      await connection.open();
      signal.throwIfAborted();
      finished(labelled(simulated, "ready"));
      node.send([msg, null]);
    }

    async function listen(msg: Message, signal: AbortSignal): Promise<void> {
      reporter.status("blue", labelled(simulated, "opening"), "ring");
      const board = await connection.open();
      await connection.listening?.stop().catch(() => undefined);
      signal.throwIfAborted();
      isDriving = true;
      const listening = (connection.listening = await board.listen(wanted(msg), (triggers) =>
        progress((connection.heard = triggers)),
      ));
      const kept = RED.util.cloneMessage(msg);
      void listening.done
        .then(
          ({ triggers }) => reporter.status("green", labelled(simulated, `${shortCount(triggers)} heard`)),
          (error: unknown) => {
            reporter.status("red", "board lost", "ring");
            reporter.error(messageOf(error), kept);
          },
        )
        .finally(() => connection.listening === listening && (connection.listening = undefined));
      signal.throwIfAborted();
      reporter.status("blue", labelled(simulated, "ready"));
      node.send([msg, null]);
    }

    async function stopListening(msg: Message, signal: AbortSignal): Promise<void> {
      // A device that has fallen behind is still sending, and what it sends is late, not lost.
      for (
        let waitedMs = 0, heard = -1;
        restMs > 0 && waitedMs < LONGEST_BACKLOG_MS && heard !== connection.heard;
        waitedMs += restMs
      ) {
        heard = connection.heard;
        await pause(services.clock, restMs, signal);
      }
      if (!connection.listening)
        throw new Error("The board is not listening. Put a node that is set to listen before this one.");
      const counts = await connection.listening.stop();
      report(msg, counts, "heard", readWarnings(counts));
    }

    reporter.status("grey", simulated ? "simulated" : "not yet opened", "ring");
    return {
      stopsOnPanic: true,
      input(msg) {
        const isStop = commandWord(msg, ["stop"]) !== undefined;
        if (action === "stop" || (action === "listen" && isStop))
          return inTurn(({ signal }) => stopListening(msg, signal));
        return isStop
          ? connection.stop()
          : inTurn(({ signal }) => ({ open, listen, send, bytes: send })[action](msg, signal));
      },
      abandon: () => (isDriving ? connection.stop() : undefined),
    };
  });
};
