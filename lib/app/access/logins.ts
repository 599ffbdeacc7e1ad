/** The browsers that are logged in. They are kept on disk, so that an exhibition resumes after a power cut. */
import { createHmac, randomBytes } from "node:crypto";
import { join } from "node:path";
import { choice, list, number, record, version } from "../../base/schema";
import { type Hashed, hex, newSalt, type Role, ROLES } from "./passwords";
import { readPrivateFile, writePrivateFile } from "./private-file";

const DAY_MS = 86_400_000;
export const LIFE_MS: Record<Role, number> = { editor: 30 * DAY_MS, operator: 365 * DAY_MS };
const MOST_PER_ROLE = 200;

const LOGIN = record("A login", {
  role: choice("Its role", ROLES),
  proof: hex("Its proof", 32),
  endMs: number("Its end", { min: 0, max: Number.MAX_SAFE_INTEGER }),
});
const FILE = record("The file", {
  version: version(1),
  salt: hex("The salt", 16),
  logins: list("The logins", LOGIN, { min: 0, max: ROLES.length * MOST_PER_ROLE }),
});

interface Login {
  role: Role;
  proof: string;
  endMs: number;
}

/** The file holds no token, and a new password leaves the old proofs matching nothing. */
const proofOf = (token: string, { hash }: Hashed): string => createHmac("sha256", hash).update(token).digest("hex");

export class Logins {
  /** This data folder's own, and the same after a restart once anyone has logged in. */
  readonly salt: string;
  readonly #path: string;
  readonly #dateMs: () => number;
  #all: Login[];

  /** `dateMs` is the wall clock, because a login outlives the process. */
  constructor(folder: string, dateMs: () => number) {
    this.#path = join(folder, "logins.json");
    this.#dateMs = dateMs;
    const file = readPrivateFile(this.#path, FILE, "Delete it, and everyone logs in again.");
    this.salt = file?.salt ?? newSalt();
    this.#all = file?.logins ?? [];
  }

  /** Gives the token for the browser to keep. */
  add(role: Role, password: Hashed): string {
    const token = randomBytes(32).toString("base64url");
    const all = [...this.#all, { role, proof: proofOf(token, password), endMs: this.#dateMs() + LIFE_MS[role] }];
    this.#keep(ROLES.flatMap((each) => all.filter((login) => login.role === each).slice(-MOST_PER_ROLE)));
    return token;
  }

  has(token: string, password: Hashed): boolean {
    const proof = proofOf(token, password);
    return this.#all.some((login) => login.proof === proof && login.endMs > this.#dateMs());
  }

  remove(token: string, password: Hashed): void {
    const proof = proofOf(token, password);
    this.#keep(this.#all.filter((login) => login.proof !== proof));
  }

  clear(): void {
    this.#keep([]);
  }

  #keep(logins: Login[]): void {
    this.#all = logins;
    writePrivateFile(this.#path, { version: 1, salt: this.salt, logins });
  }
}
