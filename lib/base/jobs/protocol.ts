/** What passes between the event loop and a thread that runs jobs. */
import type { SerialisedError } from "./serialised-error";

export interface JobRequest {
  name: string;
  input: unknown;
}

export type Reply = { progress: number } | { result: unknown } | { error: SerialisedError };
