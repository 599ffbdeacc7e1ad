import { choice, flag, nameList, number, optional, text } from "../../lib/base/schema";
import { BUDGET_NAMES } from "../../lib/measure/stats/budget";
import { DECIMALS, UNIT_CHOICES } from "../../lib/measure/table/cells";
import { MOST_ROWS } from "../../lib/measure/table/table";
import { COMMON, setting } from "../shared/settings";

const TIME = { min: 0, max: 3_600_000 };

export const SETTINGS = {
  ...COMMON,
  budget: setting(choice("Budget", BUDGET_NAMES), "1ms"),
  limitMs: setting(number("Limit", TIME), 10),
  jitterMs: setting(optional(number("Jitter", TIME)), ""),
  sharePercent: setting(number("The share within the budget", { min: 1, max: 100 }), 100),
  criterionMs: setting(number("Criterion", { ...TIME, min: -TIME.max }), 1),
  groupBy: setting(nameList("Group by"), ""),
  running: setting(flag("Add each message to those before"), false),
  keepLast: setting(optional(number("Keep the last", { min: 1, max: MOST_ROWS, whole: true })), ""),
  polling: setting(flag("Test for polling"), true),
  models: setting(flag("Fit the models"), true),
  varianceBy: setting(text("Variance by"), ""),
  valueColumns: setting(nameList("Columns"), ""),
  unit: setting(choice("Unit", UNIT_CHOICES), "auto"),
  decimal: setting(choice("Decimal mark", DECIMALS), "auto"),
  resolutionMs: setting(optional(number("Resolution", TIME)), ""),
  seed: setting(number("Seed", { min: 0, max: 1e9, whole: true }), 1),
};
