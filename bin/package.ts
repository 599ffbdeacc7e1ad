import { join } from "node:path";

/** The editor runs code and the flows move machinery, so neither is offered to the network. */
export const HOST = "127.0.0.1";

/** This file runs from dist/bin. */
export const PACKAGE_ROOT = join(__dirname, "..", "..");
