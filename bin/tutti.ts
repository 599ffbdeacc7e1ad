#!/usr/bin/env node
import { listAudioDevices } from "../lib/audio/live/devices";
import { readArguments, USAGE } from "../lib/app/command/arguments";
import { runDoctor } from "../lib/app/command/doctor";
import { printImport } from "../lib/app/command/import";
import { describePorts } from "../lib/app/command/ports";
import { runRehearse } from "../lib/app/command/rehearse";
import { listPorts } from "../lib/ports/io/list-ports";
import { packageVersion } from "../lib/base/version";
import { messageOf } from "../lib/base/words";

/** The larger commands are loaded only when called, so that the others start quickly. */
async function main(): Promise<void> {
  const call = readArguments(process.argv.slice(2));
  if (call.command === "start") await (await import("./start.js")).start(call);
  else if (call.command === "password") await (await import("./password.js")).password(call);
  else if (call.command === "run") await (await import("./run.js")).run(call);
  else if (call.command === "doctor") await runDoctor(call);
  else if (call.command === "import") await printImport(call.file);
  else if (call.command === "rehearse") console.log(await runRehearse(call));
  else if (call.command === "listen") console.log(await (await import("../lib/app/command/listen.js")).runListen(call));
  else if (call.command === "ports")
    console.log(describePorts(...(await Promise.all([listPorts(), listAudioDevices()]))));
  else console.log(call.command === "version" ? packageVersion() : USAGE);
}

main().catch((error: unknown) => {
  console.error(`tutti: ${messageOf(error)}`);
  process.exitCode = 1;
});
