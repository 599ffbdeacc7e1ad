import type { Close, SoundSystem } from "../../../audio/drivers/sound-system";
import { chooseDevice } from "../../../audio/live/choose";
import type { Clock } from "../../../base/time/clock";
import { Watchdog } from "../../../base/time/watchdog";
import { counted, messageOf } from "../../../base/words";
import { BandMicrophone } from "../../../sim/audio/band-microphone";
import { NoteTimer } from "./note-timer";
import type { Batch, HeardNote, Report, Request, Source, Start } from "./protocol";

const LONGEST_SILENCE_MS = 5000;
/** The simulated microphone stays this far behind, so that it has been told of all that it is to sound. */
const SIMULATION_BEHIND_MS = 200;

export interface SessionParts {
  system: () => SoundSystem;
  clock: Clock;
  report: (report: Report) => void;
}

/** The work of the listening process. Sound goes from the card to the listener in memory, and nowhere else. */
export class ListeningSession {
  private timer: NoteTimer | undefined;
  private simulated: BandMicrophone | undefined;
  /** With the time up to which the simulation has come. */
  private begun: Start | undefined;
  private closeInput: Close | undefined;
  private isClosed = false;
  private readonly watchdog: Watchdog;

  constructor(private readonly parts: SessionParts) {
    this.watchdog = new Watchdog(parts.clock);
  }

  request(request: Request): void {
    if (request.type === "start") this.start(request);
    else if (request.type === "batch") this.take(request);
    else {
      this.tell(this.timer?.finish());
      this.close();
      this.parts.report({ type: "finished" });
    }
  }

  close(): void {
    const { closeInput } = this;
    this.isClosed = true;
    this.timer = this.closeInput = undefined;
    this.watchdog.clear();
    closeInput?.();
  }

  private start(start: Start): void {
    const { source } = start;
    if (source.kind === "live") {
      this.record(start, source).catch((error: unknown) => this.fail(messageOf(error)));
      return;
    }
    this.begun = start;
    this.simulated = new BandMicrophone(source.card, start.nowMs - SIMULATION_BEHIND_MS);
    this.timer = new NoteTimer(start, source.card.sampleRate);
    this.parts.report({ type: "ready" });
  }

  private take({ notes, actions, nowMs }: Batch): void {
    // After a computer's sleep, hours of sound would have to be made at once.
    if (this.begun && nowMs > this.begun.nowMs + LONGEST_SILENCE_MS) this.start({ ...this.begun, nowMs });
    this.begun &&= { ...this.begun, nowMs };
    const { simulated, timer } = this;
    if (simulated) {
      for (const [port, action] of actions) simulated.add(port, action);
      const untilMs = nowMs - SIMULATION_BEHIND_MS;
      this.tell(timer?.push(simulated.read(untilMs), untilMs));
    }
    timer?.expect(notes);
  }

  private async record(start: Start, { card, input: channel }: Source & { kind: "live" }): Promise<void> {
    const [system, { clock, report }] = [this.parts.system(), this.parts];
    const device = await chooseDevice(system, "input", card.input);
    const input = await system.input(device, Math.max(card.channels ?? 0, channel + 1), card.sampleRate);
    if (channel >= input.channels)
      throw new Error(`"${device.name}" has ${counted(input.channels, "input")}, so there is no input ${channel + 1}.`);
    if (this.isClosed) return;
    const watch = (): void => {
      this.watchdog.clear();
      this.watchdog.wait(LONGEST_SILENCE_MS, () => this.fail(`"${device.name}" delivers no samples.`));
    };
    watch();
    this.closeInput = input.record({
      samples: (block) => {
        if (this.isClosed) return;
        const arrivalMs = clock.nowMs();
        watch();
        if (!this.timer) report({ type: "ready" });
        this.timer ??= new NoteTimer(start, input.sampleRate);
        const own = new Float32Array(block.length / input.channels);
        for (let i = 0; i < own.length; i++) own[i] = block[i * input.channels + channel] ?? 0;
        this.tell(this.timer.push(own, arrivalMs));
      },
      // Lost samples would move every later note, so it begins afresh.
      gap: () => (this.timer = undefined),
      failed: (cause) => this.fail(`The input "${device.name}" failed (${cause}).`),
    });
  }

  private tell(notes: HeardNote[] = []): void {
    if (notes.length > 0) this.parts.report({ type: "heard", notes });
  }

  private fail(message: string): void {
    if (this.isClosed) return;
    this.close();
    this.parts.report({ type: "failed", message });
  }
}
