/** The editor's and the operator's passwords: hashed in the data folder, or given by the environment. */
import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { syncFolder } from "../../base/files";
import { field, optional, record, version } from "../../base/schema";
import { readPrivateFile, writePrivateFile } from "./private-file";

export const ROLES = ["editor", "operator"] as const;
export type Role = (typeof ROLES)[number];
export type ByRole<T> = Partial<Record<Role, T>>;

export interface Hashed {
  salt: string;
  hash: string;
}

export const PASSWORD_FILE = "passwords.json";
export const VARIABLES = { editor: "TUTTI_EDITOR_PASSWORD", operator: "TUTTI_OPERATOR_PASSWORD" };
export const SAME_PASSWORDS = "The two passwords must differ, or the operator's would open the editor.";
export const [SHORTEST, LONGEST] = [8, 200];

/** Part of version 1 of the file. It takes 32 MB, which a Raspberry Pi can spare. */
const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 };

export const hex = (label: string, bytes: number): ReturnType<typeof field<string>> =>
  field(label, `${2 * bytes} hexadecimal digits`, (value) =>
    typeof value === "string" && value.length === 2 * bytes && /^[\da-f]+$/.test(value) ? value : undefined,
  );

const HASHED = record("A password", { salt: hex("Its salt", 16), hash: hex("Its hash", 32) });
const FILE = record("The file", { version: version(1), editor: optional(HASHED), operator: optional(HASHED) });

export const newSalt = (): string => randomBytes(16).toString("hex");

export function hashPassword(password: string, salt = newSalt()): Promise<Hashed> {
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose an accent, and a tablet's adds a space after a word.
    scrypt(password.normalize("NFKC").trim(), salt, 32, COST, (error, hash) =>
      error ? reject(error) : resolve({ salt, hash: hash.toString("hex") }),
    );
  });
}

export async function matches(password: string, { salt, hash }: Hashed): Promise<boolean> {
  return timingSafeEqual(Buffer.from((await hashPassword(password, salt)).hash), Buffer.from(hash));
}

/** The error never quotes the password. */
export function checkLength(label: string, password: string): void {
  if (password.trim().length < SHORTEST || password.length > LONGEST)
    throw new Error(`${label} must have ${SHORTEST} to ${LONGEST} characters.`);
}

export function readPasswords(folder: string): ByRole<Hashed> {
  const advice = "To start afresh, delete it and set the passwords again.";
  const file = readPrivateFile(join(folder, PASSWORD_FILE), FILE, advice);
  return { editor: file?.editor, operator: file?.operator };
}

export function savePasswords(folder: string, passwords: ByRole<Hashed>): void {
  writePrivateFile(join(folder, PASSWORD_FILE), { version: 1, ...passwords });
}

export function removePasswords(folder: string): void {
  rmSync(join(folder, PASSWORD_FILE), { force: true });
  if (existsSync(folder)) syncFolder(folder);
}

/** Takes them out of `env`, so that neither a flow's `${…}` nor a program that it runs is given them. */
export function takePasswords(env: NodeJS.ProcessEnv): ByRole<string> {
  const given: ByRole<string> = {};
  for (const role of ROLES) {
    const password = env[VARIABLES[role]];
    Reflect.deleteProperty(env, VARIABLES[role]);
    if (!password) continue;
    checkLength(VARIABLES[role], password);
    given[role] = password;
  }
  return given;
}
