import { choice, field, text } from "../../lib/base/schema";
import { PLAYS } from "../../lib/play/band/member";
import { COMMON, setting } from "../shared/settings";

const KEY = field("The id", 'blank, or a word of letters, digits and hyphens other than "nobody"', (value) =>
  typeof value === "string" &&
  /^([a-z][a-z\d-]{0,39})?$/i.test(value.trim()) &&
  !/^\s*(nobody|keyboard)\s*$/i.test(value)
    ? value.trim().toLowerCase()
    : undefined,
);

export const SETTINGS = {
  ...COMMON,
  plays: setting(choice("Plays", PLAYS), "any"),
  /** Blank is the node's own id. */
  key: setting(KEY, ""),
  band: setting(text("The band"), ""),
};
