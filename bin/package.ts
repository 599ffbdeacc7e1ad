import { join } from "node:path";

/** This file runs from dist/bin. */
export const PACKAGE_ROOT = join(__dirname, "..", "..");
