import type { MidiMessage } from "../../midi/message";
import type { MemberSetup } from "../../play/band/member";
import type { PlayMode } from "../../play/routing/metadata";
import type { PortState } from "../../ports/io/protocol";
import type { PortSpec } from "../../ports/port-spec";
import type { Timing } from "../../base/time/timing";

export interface Device {
  label: string;
  /** Absent if its settings are wrong. */
  spec?: PortSpec;
  port: PortState;
}

/** An instrument that the show plays. What its functions give is as it is now. */
export interface Member {
  readonly id: string;
  readonly name: string;
  setup(): MemberSetup;
  /** One for each port. */
  devices(): Device[];
  send(message: MidiMessage, timing: Timing, mode: PlayMode, isDownbeat?: boolean): void;
  /** Drops what is queued, and ends its notes. */
  cancel(): void;
  /** How long after it is written a note of a song sounds. */
  totalMs(): number;
  /** How long the instrument takes by itself, at the most. */
  latencyMs(): number;
  /** What its own nodes have counted. */
  tally(): { stolen: number; dropped: number };
  /** Has its planner leave out these keys, or these strings, counted from 1. */
  avoid(dead: readonly number[]): void;
  /** Makes a simulated robot take this much longer over every note. */
  wear(ms: number): void;
  wornMs(): number;
  /** Tells the planners of a move that none of them planned. */
  moved?(channel: number, fret: number): void;
}

/** The flow that the show plays through. */
export interface ShowOutputs {
  /** The same list until the next deploy. */
  members(): readonly Member[];
  /** What is wrong with the band as a whole. */
  problem(): string | undefined;
  reserveKeyboard(reserved: boolean): void;
}

/** A note's label in its trace. Members may share a port. */
export const traceLabel = (mode: PlayMode, id: string): string => `${mode} ${id}`;

export function readTraceLabel(label = ""): { mode: PlayMode; id: string } {
  const space = label.indexOf(" ");
  return { mode: label.slice(0, space) as PlayMode, id: label.slice(space + 1) };
}
