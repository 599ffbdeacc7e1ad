/** An error on its way from another thread or process. */
import { isRecord, messageOf } from "../words";

export interface SerialisedError {
  message: string;
  /** A few words for a node's status. */
  brief?: string;
}

export function serialiseError(error: unknown): SerialisedError {
  const brief = isRecord(error) ? error.brief : undefined;
  return { message: messageOf(error), ...(typeof brief === "string" && { brief }) };
}

export function errorFrom({ message, brief }: SerialisedError): Error {
  return Object.assign(new Error(message), brief === undefined ? {} : { brief });
}
