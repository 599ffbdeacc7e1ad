/** Building blocks for checking what users type. Each failure is a whole sentence that names the field. */
import * as v from "valibot";
import { quote } from "./words";

export type Field<T> = v.GenericSchema<unknown, T>;

interface Range {
  min: number;
  max: number;
  whole?: boolean;
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Numbers arrive as strings from forms and from environment variables. Anything else gives NaN. */
export function toNumber(value: unknown): number {
  if (typeof value === "number") return value;
  return typeof value === "string" && DECIMAL.test(value.trim()) ? Number(value) : NaN;
}

/** A field whose `read` gives undefined for a value that it cannot take. */
export function field<T>(label: string, expected: string, read: (value: unknown) => T | undefined): Field<T> {
  return v.pipe(
    v.unknown(),
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      const result = read(dataset.value);
      if (result !== undefined) return result;
      addIssue({ message: `${label} must be ${expected}, but it is ${quote(dataset.value)}.` });
      return NEVER;
    }),
  );
}

export function inRange(value: unknown, { min, max, whole = false }: Range): number | undefined {
  const number = toNumber(value);
  return number >= min && number <= max && (!whole || Number.isInteger(number)) ? number : undefined;
}

export function number(label: string, range: Range): Field<number> {
  const expected = `a ${range.whole ? "whole " : ""}number from ${range.min} to ${range.max}`;
  return field(label, expected, (value) => inRange(value, range));
}

export function choice<const T extends string>(label: string, options: readonly T[]): Field<T> {
  return field(label, `one of ${options.join(", ")}`, (value) =>
    options.find((option) => typeof value === "string" && option === value.trim().toLowerCase()),
  );
}

/** A field that may be left out or blank. */
export function optional<T>(one: Field<T>): v.OptionalSchema<Field<T | undefined>, undefined> {
  const blankAsAbsent = v.transform((value: unknown) => (value === "" || value === null ? undefined : value));
  return v.optional(v.pipe(v.unknown(), blankAsAbsent, v.optional(one)));
}

/** Names, as a list or typed with commas between them. */
export function nameList(label: string): Field<string[]> {
  return field(label, "names with commas between them", (value) => {
    const names: unknown = typeof value === "string" ? value.split(",") : value;
    if (!Array.isArray(names) || !names.every((name) => typeof name === "string")) return undefined;
    return names.map((name) => name.trim()).filter(Boolean);
  });
}

export function flag(label: string): Field<boolean> {
  return field(label, "true or false", (value) => {
    if (value === true || value === "true") return true;
    return value === false || value === "false" ? false : undefined;
  });
}

export function text(label: string): Field<string> {
  return field(label, "text", (value) =>
    typeof value === "string" || typeof value === "number" ? String(value).trim() : undefined,
  );
}

/** Whole numbers from 1 to `max`, as a list or typed like "1, 3-5". */
export function numberList(label: string, max: number): Field<number[]> {
  const range = { min: 1, max, whole: true };
  return field(label, `numbers from 1 to ${max}, such as "1, 3-4"`, (value) => {
    const typed = String(value).replace(/\s*[-–]\s*/g, "-");
    const numbers = new Set<number>();
    for (const item of typed.split(/[\s,;]+/).filter(Boolean)) {
      const ends = item.split("-").map((end) => inRange(end, range));
      const [first, last] = [ends[0], ends.at(-1)];
      if (first === undefined || last === undefined || first > last || ends.length > 2) return undefined;
      for (let n = first; n <= last; n++) numbers.add(n);
    }
    return [...numbers];
  });
}

/** The version of a stored format. A newer one is refused, not misread. */
export function version(newest: number): Field<number> {
  return v.pipe(
    number("The format version", { min: 1, max: 9999, whole: true }),
    v.maxValue(newest, "This was saved by a newer version of Tutti. Upgrade Tutti to use it."),
  );
}

export function record<E extends v.ObjectEntries>(
  label: string,
  entries: E,
): Field<v.InferOutput<v.ObjectSchema<E, undefined>>> {
  return v.object(entries, (issue) =>
    issue.path ? `${label} has no ${issue.expected}.` : `${label} must be an object, but it is ${quote(issue.input)}.`,
  );
}

export function list<T>(label: string, item: Field<T>, { min, max }: Range): Field<T[]> {
  const message = `${label} must be a list of ${min} to ${max}.`;
  return v.pipe(v.array(item, message), v.minLength(min, message), v.maxLength(max, message));
}

export function problemWith(schema: Field<unknown>, value: unknown): string | undefined {
  return v.safeParse(schema, value, { abortEarly: true }).issues?.[0].message;
}

export function parse<T>(schema: Field<T>, value: unknown): T {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (!result.success) throw new Error(result.issues[0].message);
  return result.output;
}
