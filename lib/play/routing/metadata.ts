import type { Handling } from "../../ports/io/protocol";
import { isRecord } from "../../base/words";

/**
 * How a note is played: in time with the band; `live`, evenly but with no look-ahead and no wait for the others; or
 * `direct`, at once, so that it sounds when it can.
 */
export type PlayMode = "together" | "live" | "direct";

/** `msg.tutti`: what the pack's nodes tell each other, kept apart from the user's own properties. */
export interface Metadata extends Handling {
  /** The current take when the message began. */
  take?: number;
  /** Left out, the note is in time with the band. */
  mode?: Exclude<PlayMode, "together">;
  /** The note starts a bar of its song. */
  downbeat?: boolean;
}

/** Real-time path. */
export function metadataOf({ tutti }: Record<string, unknown>): Metadata {
  const metadata: Metadata = {};
  if (!isRecord(tutti)) return metadata;
  if (typeof tutti.take === "number") metadata.take = tutti.take;
  if (typeof tutti.cue === "string") metadata.cue = tutti.cue;
  if (typeof tutti.replaces === "string") metadata.replaces = tutti.replaces;
  if (tutti.oneShot === true) metadata.oneShot = true;
  if (typeof tutti.releaseVelocity === "number") metadata.releaseVelocity = tutti.releaseVelocity & 127;
  if (typeof tutti.trace === "string") metadata.trace = tutti.trace;
  if (tutti.downbeat === true) metadata.downbeat = true;
  if (tutti.mode === "live" || tutti.mode === "direct") metadata.mode = tutti.mode;
  return metadata;
}
