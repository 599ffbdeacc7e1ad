import type { NodeAPI } from "node-red";
import type { Trace } from "../../lib/ports/io/protocol";
import { decode, normalised } from "../../lib/midi/message";
import { flowFault } from "../../lib/app/show/faults";
import type { Show } from "../../lib/app/show/show";
import type { Instrument } from "../../lib/app/show/view";
import type { Services } from "../../lib/play/routing/services";
import { messageOf } from "../../lib/base/words";
import { type Port, portOf } from "../shared/port";

/** A port that is set up wrongly is a fault on the page, and the show goes on without it. */
export function findPort(RED: NodeAPI, id: string): { port?: Port; problem: string } {
  try {
    return { port: portOf(RED, id), problem: "" };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** Tells the show what happens at a port. Gives the function that lets it go. */
export function watchPort(
  services: Services,
  show: Show,
  id: Instrument | "keyboard",
  { port, problem }: ReturnType<typeof findPort>,
): () => Promise<void> {
  if (!port) {
    show.connect(id, {
      label: "",
      simulated: false,
      port: { state: "down", brief: "check settings", reason: problem },
    });
    return () => Promise.resolve();
  }
  const device = { label: port.label, simulated: port.spec.kind === "simulated" };
  const handle = services.io.open(port.spec, id === "keyboard" ? "in" : "out", (event) => {
    if (event.event === "state") show.connect(id, { ...device, port: event });
    if (event.event !== "input") return;
    const message = normalised(decode(event.bytes));
    if (message.type === "noteon") show.key(message.note, message.velocity, event.atMs);
    else if (message.type === "noteoff") show.key(message.note, 0, event.atMs);
  });
  const follow = (traces: Trace[]): void => (id === "keyboard" ? undefined : show.follow(id, traces));
  const tellStale = (text: string): void => show.report(flowFault(text));
  port.traceListeners.add(follow);
  port.staleListeners.add(tellStale);
  return () => {
    port.traceListeners.delete(follow);
    port.staleListeners.delete(tellStale);
    return handle.close();
  };
}
