import { forkIoProcess } from "../../ports/io/process-link";
import type { Link, LinkEvents } from "../../ports/io/protocol";

/** Starts the I/O process that has every kind of port, the simulated ones too. */
export const startIoProcess = (events: LinkEvents): Link => forkIoProcess(require.resolve("./main"), events);
