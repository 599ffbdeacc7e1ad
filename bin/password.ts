/** `tutti password`: asks for the passwords, so that they are in no command line and no shell history. */
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import {
  checkLength,
  hashPassword,
  matches,
  readPasswords,
  removePasswords,
  type Role,
  ROLES,
  SAME_PASSWORDS,
  savePasswords,
  SHORTEST,
} from "../lib/app/access/passwords";
import type { PasswordCall } from "../lib/app/command/arguments";
import { messageOf } from "../lib/base/words";
import { typedCall } from "./package";

type Ask = (prompt: string) => Promise<string>;

const OPENS: Record<Role, string> = { editor: "opens everything", operator: "opens only the dashboard" };

/** Gives "" if it is to stay as it is. A person is asked again after a slip, and a pipe is not. */
async function askFor(role: Role, isSet: boolean, ask: Ask): Promise<string> {
  const mayPass = isSet || role === "operator";
  const hint = mayPass ? ` (Enter ${isSet ? "keeps the present one" : "for none"})` : "";
  for (;;) {
    const typed = await ask(`The ${role}'s password, which ${OPENS[role]}${hint}: `);
    if (typed === "" && mayPass) return typed;
    try {
      checkLength(`The ${role}'s password`, typed);
      if (process.stdin.isTTY && (await ask("The same again: ")) !== typed) throw new Error("Those two differ.");
      return typed;
    } catch (error) {
      if (!process.stdin.isTTY) throw error;
      console.log(messageOf(error));
    }
  }
}

async function choose(dataFolder: string, ask: Ask): Promise<void> {
  const passwords = readPasswords(dataFolder);
  console.log(`Choose passwords of ${SHORTEST} characters or more. Nothing shows as you type.`);
  const typed = { editor: "", operator: "" };
  for (const role of ROLES) {
    typed[role] = await askFor(role, passwords[role] !== undefined, ask);
    if (typed[role]) passwords[role] = await hashPassword(typed[role]);
  }
  const [newer, other] = typed.operator ? [typed.operator, passwords.editor] : [typed.editor, passwords.operator];
  if (newer && other && (await matches(newer, other))) throw new Error(`${SAME_PASSWORDS} Nothing was changed.`);
  savePasswords(dataFolder, passwords);
  console.log(`Saved in ${dataFolder}. They apply at once, and whoever used a replaced one is logged out.`);
  console.log(`To let a tablet connect, start Tutti with: ${typedCall("start", "--host 0.0.0.0")}`);
}

export async function password({ dataFolder, remove }: PasswordCall): Promise<void> {
  if (remove) {
    removePasswords(dataFolder);
    console.log(`No passwords are now stored in ${dataFolder}.`);
    return;
  }
  const nowhere = new Writable({ write: (_echo, _encoding, done) => done() });
  const reader = createInterface({
    input: process.stdin,
    output: nowhere,
    terminal: process.stdin.isTTY,
    historySize: 0,
  });
  const lines = reader[Symbol.asyncIterator]();
  // In a terminal, Ctrl-C and Ctrl-D close the reader.
  const cancel = (): never => {
    console.error("\ntutti: Cancelled. Nothing was changed.");
    process.exit(130);
  };
  if (process.stdin.isTTY) reader.on("close", cancel);
  try {
    await choose(dataFolder, async (prompt) => {
      process.stdout.write(prompt);
      const line = await lines.next();
      console.log();
      return line.done ? "" : line.value;
    });
  } finally {
    reader.off("close", cancel).close();
  }
}
