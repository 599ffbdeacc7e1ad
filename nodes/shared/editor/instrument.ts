/** The rows of a form that choose a string instrument. `prefix` is that of the form's ids. */
import { BUILT_IN_KEY_PROFILES } from "../../../lib/profiles/shipped-key-profiles";
import { fillSelect, type Option } from "./forms";
import { asText } from "./register";

const [FILE, DESCRIBED] = ["(file)", "(described)"];
/** What Node-RED's list of config nodes holds for "none". */
const NO_CONFIG = "_ADD_";

export function prepareInstrument(
  prefix: string,
  node: { profile: unknown; instrument: unknown },
  builtIn: readonly Option[],
): JQuery {
  const [source, profile] = [$(`#${prefix}-source`), asText(node.profile).trim()];
  const isBuiltIn = builtIn.some(([name]) => name === profile);
  const options: Option[] = [...builtIn, [DESCRIBED, "One that I describe here"], [FILE, "From a profile file"]];
  fillSelect(source, options, asText(node.instrument) ? DESCRIBED : isBuiltIn ? profile : FILE);
  if (isBuiltIn) $(`#${prefix}-profile`).val("");
  const show = (): void => {
    $(`#${prefix}-profile-row`).toggle(source.val() === FILE);
    $(`#${prefix}-instrument-row`).toggle(source.val() === DESCRIBED);
  };
  show();
  return source.on("change", show);
}

export function prepareKeyInstrument({ profile, instrument }: { profile: unknown; instrument: unknown }): JQuery {
  const shipped = [...BUILT_IN_KEY_PROFILES].map(([key, { name }]): Option => [key, `${name} (a starting point)`]);
  return prepareInstrument("node-input", { profile: asText(profile) || "glockenspiel", instrument }, shipped);
}

/** Clears the rows that are not in use, before Node-RED reads them. */
export function saveInstrument(prefix: string): void {
  const source = asText($(`#${prefix}-source`).val());
  if (source !== FILE) $(`#${prefix}-profile`).val(source === DESCRIBED ? "" : source);
  if (source !== DESCRIBED) $(`#${prefix}-instrument`).val(NO_CONFIG);
}
