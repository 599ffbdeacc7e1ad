import { isMainThread } from "node:worker_threads";
import { openSerialPort } from "../transports/serial";
import { PortError } from "../transports/transport";
import { BoardError } from "./errors";
import { type OpenLink, USB_BAUD } from "./link";

/** The link to a board on a serial port, such as `/dev/ttyACM0` or `COM3`. */
export function serialLink(address: string): OpenLink {
  return async (events) => {
    if (!isMainThread) throw new Error("serialport crashes in a worker thread. Open the board on the main thread.");
    return openSerialPort(address, USB_BAUD, events).catch((error: unknown) => {
      throw error instanceof PortError ? new BoardError(error.brief, error.message) : error;
    });
  };
}
