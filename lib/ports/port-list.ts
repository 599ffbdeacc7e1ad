import type { Listed } from "../base/listed";

export type PortList = Record<"os" | "serial", { ports: Listed[]; problem?: string }>;
