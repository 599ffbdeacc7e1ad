import type { Listed } from "../../base/listed";

export interface AudioDeviceList {
  inputs: Listed[];
  outputs: Listed[];
  problem?: string;
}
