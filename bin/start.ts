import { once } from "node:events";
import { watchFile } from "node:fs";
import type { Server } from "node:http";
import { createRequire } from "node:module";
import { createServer } from "node:net";
import { dirname, join, resolve } from "node:path";
import { browserHosts, hostNames, isLoopback, NAMES_VARIABLE } from "../lib/app/access/addresses";
import { Authenticator } from "../lib/app/access/authenticator";
import { PASSWORD_FILE, takePasswords, VARIABLES } from "../lib/app/access/passwords";
import type { StartCall } from "../lib/app/command/arguments";
import { firstFlows, FLOW_FILE, flowFileOf, hasDashboardPage, prepareDataFolder } from "../lib/app/command/data-folder";
import { greeting } from "../lib/app/command/greeting";
import { codeOf, messageOf } from "../lib/base/words";
import { findDashboard, findNodeRed, PACKAGE_ROOT, typedCall } from "./package";
import { type NodeRed, protect, type Settings } from "./protect";

/** Node-RED would find out only after it had begun to start the flows, and with them the robots. */
async function checkFree(port: number, host: string): Promise<void> {
  const probe = createServer().listen(port, host);
  await once(probe, "listening").catch((error: unknown) => {
    if (codeOf(error) !== "EADDRINUSE" && codeOf(error) !== "EACCES")
      throw new Error(`This computer has no address "${host}". For all that it has, use --host 0.0.0.0`);
    const cause = codeOf(error) === "EADDRINUSE" ? "is in use, perhaps by another Node-RED" : "may not be used";
    throw new Error(`Port ${port} ${cause}. Choose another with --port, as in: ${typedCall("start", "--port 1881")}`);
  });
  await once(probe.close(), "close");
}

async function openAuthenticator({ host, dataFolder }: StartCall): Promise<Authenticator> {
  const isExposed = !isLoopback(host);
  const keeper = await Authenticator.open({ folder: dataFolder, given: takePasswords(process.env), isExposed });
  if (isExposed && !keeper.hasPassword) {
    throw new Error(
      `Tutti will not listen on ${host} without a password: anyone on the network could move the robots and run code.\n` +
        `Set one with "${typedCall("password")}" (with the same --data, if you give one), or in ${VARIABLES.editor}.`,
    );
  }
  watchFile(join(dataFolder, PASSWORD_FILE), { interval: 1000, persistent: false }, () => {
    try {
      keeper.reload();
    } catch (error) {
      console.error(`tutti: ${messageOf(error)}`);
    }
  });
  return keeper;
}

/** Runs Node-RED's own launcher in this process, so that ending the command ends everything. */
export async function start(call: StartCall): Promise<void> {
  const { port, host, dataFolder, band } = call;
  const keeper = await openAuthenticator(call);
  const launcher = require.resolve(join(findNodeRed(), "red.js"));
  await checkFree(port, host);
  const dashboard = findDashboard(launcher, dataFolder);
  const isDashboardInstalled = dashboard !== undefined;
  prepareDataFolder(
    dataFolder,
    () => firstFlows(join(PACKAGE_ROOT, "examples", "flows"), isDashboardInstalled, band),
    band,
  );

  const load = createRequire(launcher);
  const RED = load(dirname(launcher)) as NodeRed;
  const init = RED.init.bind(RED);
  // The launcher makes the server, and this is where it first shows it, well before it listens.
  RED.init = (server: Server, settings: Settings): void => {
    const site = protect(RED, server, settings, keeper, hostNames(host, process.env[NAMES_VARIABLE]));
    // Only here, so that a server with no request guard could never leave loopback.
    settings.uiHost = host;
    if (band) settings.flowFile = flowFileOf(band);
    settings.nodesDir.push(...(dashboard?.nodesDir ?? []));
    const origins = browserHosts(host).map((name) => `http${settings.https ? "s" : ""}://${name}:${port}`);
    const hasPages = hasDashboardPage(resolve(dataFolder, settings.flowFile ?? FLOW_FILE));
    const isReadable = !isLoopback(host) && !settings.https;
    const { hasPassword } = keeper;
    console.log(greeting({ origins, site, dataFolder, isDashboardInstalled, hasPages, hasPassword, isReadable }));
    init(server, settings);
  };
  process.env.TUTTI_DATA = dataFolder;
  const settings = require.resolve("./node-red-settings");
  process.argv = [process.execPath, launcher, "--settings", settings, "--userDir", dataFolder, "--port", String(port)];
  load(launcher);
}
