import type { Listed } from "../../ports/port-list";

export interface AudioDeviceList {
  inputs: Listed[];
  outputs: Listed[];
  problem?: string;
}
