import { messageOf } from "../../base/words";
import type { Listed } from "../../base/listed";
import { isUsbSerial, listedSerial, type SerialInfo, twinDoubt } from "./serial-names";
import { PosixSerial } from "./serial-posix";
import { StreamSerial } from "./serial-stream";
import { type OpenTransport, PortError, type Transport, type TransportEvents } from "./transport";

/** serialport gives its causes only as text. */
const CAUSES: [pattern: RegExp, brief: string, advice: string][] = [
  [/no such file|not found/i, "port not found", "does not exist. Plug the device in, or choose another port."],
  [/permission denied/i, "no permission", 'may not be used by this user. On Linux, join the "dialout" group.'],
  [/lock|busy|access denied/i, "port in use", "is in use. Close the other program, such as a serial monitor."],
];

const LOW_LATENCY = { lowLatency: true, dtr: true, rts: true };

function explain(address: string, error: unknown): PortError {
  const cause = messageOf(error);
  const [, brief, advice] = CAUSES.find(([pattern]) => pattern.test(cause.replace(address, ""))) ?? [];
  return new PortError(
    brief ?? "cannot open",
    `The serial port "${address}" ${advice ?? `cannot be opened (${cause}).`}`,
  );
}

export async function openSerialPort(address: string, baud: number, events: TransportEvents): Promise<Transport> {
  const { SerialPort } = await import("serialport");
  const port = await SerialPort.binding.open({ path: address, baudRate: baud }).catch((error: unknown) => {
    throw explain(address, error);
  });
  // Linux's FTDI driver otherwise holds input for up to 16 ms. This call also sets the two lines, so they are kept up.
  if (process.platform === "linux") await port.set(LOW_LATENCY).catch(() => undefined);
  const explained: TransportEvents = {
    data: (bytes) => events.data(bytes),
    lost(error) {
      events.lost(
        new PortError(
          "unplugged",
          `The serial port "${address}" was lost. Check its cable. (The system says: ${messageOf(error)}.)`,
        ),
      );
    },
  };
  return "poller" in port ? new PosixSerial(port, explained) : new StreamSerial(port, explained);
}

async function systemPorts(): Promise<SerialInfo[]> {
  const { SerialPort } = await import("serialport");
  return SerialPort.list();
}

export const openSerial: OpenTransport = async ({ address, baud, bootMs }, _direction, events) => {
  // Nothing is awaited once the port is open, or a loss in that time would go unheard.
  const needsList = process.platform === "win32" && bootMs === undefined;
  const ports = needsList ? await systemPorts().catch((): SerialInfo[] => []) : [];
  const transport = await openSerialPort(address, baud, events);
  const doubt = twinDoubt(address);
  if (doubt) events.doubt?.(doubt);
  return Object.assign(transport, { isUsbSerial: isUsbSerial(address, ports) });
};

export async function listSerialPorts(): Promise<Listed[]> {
  return listedSerial(await systemPorts());
}
