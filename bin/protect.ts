/** Fits the request guard to Node-RED, keeping whatever middleware the user's own settings have. */
import type { Server } from "node:http";
import { checkDashboardEvents } from "../lib/app/access/dashboard-events";
import type { Authenticator } from "../lib/app/access/authenticator";
import { editorOnly, guard } from "../lib/app/access/request-guard";
import type { Site } from "../lib/app/access/site";

interface DashboardSettings {
  ioMiddleware?: unknown;
}

/** As the launcher hands them over: each root begins and ends with a slash. */
export interface Settings {
  uiHost: string;
  nodesDir: string[];
  httpAdminRoot: string | false;
  httpNodeRoot: string | false;
  flowFile?: string;
  https?: unknown;
  adminAuth?: { type?: string };
  httpAdminMiddleware?: unknown;
  httpAdminCors?: { origin?: unknown };
  httpNodeCors?: { origin?: unknown };
  dashboard?: DashboardSettings;
  ui?: DashboardSettings;
}

export interface NodeRed {
  init(server: Server, settings: Settings): void;
  nodes: { getNode(id: string): { type: string } | null | undefined };
}

const before = (own: unknown, ours: unknown): unknown[] => [ours, own].flat().filter((f) => typeof f === "function");

export function protect(
  RED: NodeRed,
  server: Server,
  settings: Settings,
  keeper: Authenticator,
  names: string[],
): Site {
  const { httpAdminRoot, httpNodeRoot, httpAdminCors, httpNodeCors, adminAuth } = settings;
  const site: Site = {
    editor: httpAdminRoot || undefined,
    dashboard: httpNodeRoot ? `${httpNodeRoot}dashboard` : undefined,
    names,
    adminOrigins: httpAdminCors?.origin,
    nodeOrigins: httpNodeCors && (httpNodeCors.origin ?? "*"),
    loginCallback:
      httpAdminRoot && adminAuth?.type === "strategy" ? `${httpAdminRoot}auth/strategy/callback` : undefined,
  };
  guard(server, keeper, site);
  settings.httpAdminMiddleware = before(settings.httpAdminMiddleware, editorOnly);
  // The dashboard reads `ui` where there is no `dashboard`. The guard does the work of the origin check that this replaces.
  const dashboard = settings.dashboard ?? settings.ui;
  const check = checkDashboardEvents((id) => RED.nodes.getNode(id)?.type);
  settings.dashboard = { ...dashboard, ioMiddleware: before(dashboard?.ioMiddleware, check) };
  return site;
}
