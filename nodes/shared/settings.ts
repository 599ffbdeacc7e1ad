/** A node's settings are described once. The runtime parses by the description, and the editor validates by it. */
import { type Field, parse, text, version } from "../../lib/base/schema";

export interface Setting<T> {
  field: Field<T>;
  /** As the editor stores it. It also stands for a setting that is left out or blank. */
  fallback: unknown;
}

export type Settings = Record<string, Setting<unknown>>;
export type Parsed<S extends Settings> = { [K in keyof S]: S[K] extends Setting<infer T> ? T : never };

export function setting<T>(field: Field<T>, fallback: unknown): Setting<T> {
  return { field, fallback };
}

export const COMMON = { version: setting(version(1), 1), name: setting(text("Name"), "") };

/** How a node names a string instrument: a `string-instrument` node, or else a built-in profile or a file's path. */
export const INSTRUMENT = { profile: setting(text("Profile"), ""), instrument: setting(text("Instrument"), "") };

export function orFallback({ fallback }: Setting<unknown>, value: unknown): unknown {
  return value === undefined || value === null || (typeof value === "string" && value.trim() === "") ? fallback : value;
}

export function parseSettings<S extends Settings>(settings: S, config: object): Parsed<S> {
  const given = config as Record<string, unknown>;
  const entries = Object.entries(settings).map(([key, one]) => [key, parse(one.field, orFallback(one, given[key]))]);
  return Object.fromEntries(entries) as Parsed<S>;
}
