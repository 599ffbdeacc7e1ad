import { fork } from "node:child_process";
import type { OpenListening, Report } from "./protocol";

const LONGEST_GOODBYE_MS = 5000;

/** Listens in a process of its own, which yields to the notes, and whose crash cannot harm Node-RED. */
export const listeningProcess: OpenListening = (report) => {
  const child = fork(require.resolve("./main"), { execArgv: [], stdio: ["ignore", "ignore", "ignore", "ipc"] });
  child.on("message", (told: Report) => report(told));
  child.on("error", ({ message }) => report({ type: "failed", message }));
  child.on("exit", (code, signal) =>
    report({ type: "failed", message: `The listening process ended (${signal ?? `exit code ${String(code)}`}).` }),
  );
  return {
    request(request) {
      if (child.connected) child.send(request, () => undefined);
    },
    close() {
      child.kill();
      setTimeout(() => child.kill("SIGKILL"), LONGEST_GOODBYE_MS).unref();
    },
  };
};
