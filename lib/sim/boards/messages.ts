/** What passes between the bench's thread and its handle. */
import type { DeviceSettings } from "./device-settings";
import type { TimedByte } from "./devices";

export type Role = "send" | "read";

/** `plug` numbers each opening of a board, so that bytes meant for an earlier one can be told apart. */
export type Request =
  | { kind: "plug-in"; role: Role; plug: number }
  | { kind: "unplug"; role: Role }
  | { kind: "write"; role: Role; bytes: readonly number[] }
  | { kind: "set-device"; device: DeviceSettings }
  | { kind: "feed"; bytes: readonly TimedByte[]; baud: number }
  | { kind: "begin-take" }
  | { kind: "end-take"; baud: number };

export interface ToBench {
  id: number;
  request: Request;
}

export type FromBench =
  | { kind: "usb"; plug: number; bytes: number[] }
  | { kind: "answer"; id: number; value: unknown }
  | { kind: "failure"; id: number; message: string };
