import type { Cancel } from "../../base/time/clock";
import type { PortState } from "../../ports/io/protocol";
import type { Services } from "./services";

/** A port that takes longer than this to open holds up the others no more. A board's boot has its own limit. */
const LONGEST_OPENING_MS = 5000;

/** The outputs whose port is opening or whose board is booting. A song that began now would lose notes there. */
export class StartingPorts {
  private readonly outputs = new Map<string, Cancel | undefined>();
  private readonly waiting = new Set<{ source: string; begin: () => void }>();

  constructor(private readonly services: Pick<Services, "clock" | "wiring">) {}

  /** Each output tells of its port. */
  follow(output: string, state: PortState["state"]): void {
    const { clock } = this.services;
    const giveUp = (): void => this.follow(output, "down");
    this.forget(output);
    if (state === "opening") this.outputs.set(output, clock.setTimer(clock.nowMs() + LONGEST_OPENING_MS, giveUp));
    else if (state === "starting") this.outputs.set(output, undefined);
    else this.review();
  }

  /** For an output that closes. Its successor may come, so nothing begins until the review after the deploy. */
  forget(output: string): void {
    this.outputs.get(output)?.();
    this.outputs.delete(output);
  }

  review(): void {
    for (const one of this.waiting) if (!this.holdUp(one.source) && this.waiting.delete(one)) one.begin();
  }

  /** If a port that this node reaches is not ready, calls `begin` once all are. Otherwise it gives nothing to cancel. */
  wait(source: string, begin: () => void): Cancel | undefined {
    if (!this.holdUp(source)) return undefined;
    const one = { source, begin };
    this.waiting.add(one);
    return () => void this.waiting.delete(one);
  }

  private holdUp(source: string): boolean {
    return this.outputs.size > 0 && [...this.services.wiring.downstream(source)].some((id) => this.outputs.has(id));
  }
}

const byServices = new WeakMap<Services, StartingPorts>();

export function startingPortsOf(services: Services): StartingPorts {
  const ports = byServices.get(services) ?? new StartingPorts(services);
  byServices.set(services, ports);
  return ports;
}
