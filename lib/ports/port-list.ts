export interface Listed {
  /** What a `midi-port` stores. */
  address: string;
  label: string;
}

export type PortList = Record<"os" | "serial", { ports: Listed[]; problem?: string }>;
