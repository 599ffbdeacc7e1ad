import type { EditorRED } from "node-red";
import { problemWith } from "../../../lib/base/schema";
import { orFallback, type Settings } from "../settings";
import { distinctLabel } from "./config-labels";

declare const RED: EditorRED;
/** The build writes the node's type in its place. */
declare const NODE_TYPE: string;

/** A node as the editor holds it. Its settings are as they were typed. */
export type Edited<S extends Settings> = Record<keyof S, unknown>;

interface Definition<S extends Settings> {
  settings: S;
  /** Settings that name a `midi-port`. */
  ports?: (keyof S)[];
  /** Settings that may name another config node, with its type. */
  configs?: Partial<Record<keyof S, string>>;
  /** Those of `configs` without which the node cannot work. */
  needs?: (keyof S)[];
  /** A node of the latency lab, which has a palette group and a colour of its own. */
  isLab?: boolean;
  /** Checks that need more than one setting. */
  checks?: Partial<Record<keyof S, (node: Edited<S>, value: unknown) => string | undefined>>;
  inputs?: 0 | 1;
  outputs?: string[];
  /** The outputs of a node that was saved with more of them, which it keeps. */
  formerOutputs?: string[];
  isConfig?: boolean;
  /** Shown when the node has no name. */
  describe: (node: Edited<S>) => string;
  prepare?: (node: Edited<S>) => void;
  save?: (node: Edited<S>) => void;
  /** The form closes unsaved, or its node is deleted. */
  cancel?: () => void;
  resize?: () => void;
}

export const asText = (value: unknown): string =>
  typeof value === "string" || typeof value === "number" ? String(value) : "";

/** The label of a `midi-port`, by its id. */
export function portLabel(id: unknown): string {
  const port = RED.nodes.node(asText(id)) as { label?: () => string } | null;
  return port?.label?.() ?? "";
}

export function register<S extends Settings>(definition: Definition<S>): void {
  const {
    settings,
    ports = [],
    configs,
    checks,
    inputs = 1,
    outputs = [],
    formerOutputs,
    isConfig = false,
  } = definition;
  const defaults = Object.entries(settings).map(([key, one]) => {
    if (ports.includes(key)) return [key, { value: "", type: "midi-port", required: true }] as const;
    if (configs?.[key])
      return [key, { value: "", type: configs[key], required: definition.needs?.includes(key) ?? false }] as const;
    // The editor shows a returned text as the reason only if the function takes two parameters.
    const validate = function (this: Edited<S>, value: unknown, _options: unknown): string | true {
      return problemWith(one.field, orFallback(one, value)) ?? checks?.[key]?.(this, value) ?? true;
    };
    return [key, { value: one.fallback, validate }] as const;
  });
  const plainLabel = (node: Edited<S>): string => asText(node.name) || definition.describe(node);
  // The flow library finds a pack's nodes by parsing this call, which must have a literal type and an object with no
  // spread. Node-RED's published types lack validators that give a reason.
  RED.nodes.registerType(NODE_TYPE, {
    category: isConfig ? "config" : definition.isLab ? "Tutti lab" : "Tutti",
    color: definition.isLab ? "#8DB7D9" : "#DDAA55",
    icon: isConfig ? undefined : `${NODE_TYPE}.svg`,
    align: outputs.length === 0 ? "right" : "left",
    inputs,
    outputs: outputs.length,
    outputLabels(this: { outputs: number }, index: number) {
      return (formerOutputs && this.outputs !== outputs.length ? formerOutputs : outputs)[index];
    },
    paletteLabel: NODE_TYPE.replaceAll("-", " "),
    labelStyle(this: Edited<S>) {
      return this.name ? "node_label_italic" : "";
    },
    defaults: Object.fromEntries<object>([
      ...defaults,
      ...(formerOutputs ? [["outputs", { value: outputs.length }] as const] : []),
    ]),
    label(this: Edited<S>) {
      return isConfig ? distinctLabel(this, plainLabel) : plainLabel(this);
    },
    oneditprepare(this: Edited<S>) {
      // A flow written by a program may leave a setting out or give "false" as text. The form must show what runs.
      for (const [key, one] of Object.entries(settings)) {
        const input = $(`#node-${isConfig ? "config-" : ""}input-${key}`);
        if (typeof one.fallback === "boolean") input.prop("checked", String(orFallback(one, this[key])) === "true");
        else if (this[key] === undefined && !ports.includes(key) && !configs?.[key]) input.val(asText(one.fallback));
      }
      definition.prepare?.(this);
    },
    oneditsave(this: Edited<S>) {
      definition.save?.(this);
    },
    oneditcancel: definition.cancel,
    oneditdelete: definition.cancel,
    oneditresize: definition.resize,
  } as never);
}
