/** What `tutti start` prints. */
import { LOGIN_PATH, type Site } from "../access/site";

export const DASHBOARD_PACKAGE = "@flowfuse/node-red-dashboard";

interface Facts {
  /** Such as "http://127.0.0.1:1880", with this computer's own first. */
  origins: string[];
  site: Site;
  dataFolder: string;
  isDashboardInstalled: boolean;
  hasPages: boolean;
  hasPassword: boolean;
  /** Whether passwords cross a network without HTTPS. */
  isReadable: boolean;
}

const IMPORT = "in the editor choose Import > Examples > @tutti/node-red-tutti > flows > show, then lab, and Deploy.";

function aboutDashboard({ isDashboardInstalled, hasPages, dataFolder }: Facts): string[] {
  if (isDashboardInstalled) return hasPages ? [] : [`Your flows have no dashboard. To add it, ${IMPORT}`];
  return [
    `The dashboard is not installed, so ${hasPages ? "your flows, which use it, cannot start" : "Tutti starts without it"}.`,
    `To install it, run this and start again: npm install --prefix "${dataFolder}" ${DASHBOARD_PACKAGE}`,
  ];
}

export function greeting(facts: Facts): string {
  const { origins, site, dataFolder, isDashboardInstalled, hasPages, hasPassword, isReadable } = facts;
  const line = (label: string, path: string | false | undefined): string[] =>
    path ? [`  ${label.padEnd(11)}${origins.map((origin) => origin + path).join("  or  ")}`] : [];
  return [
    `Starting Tutti at ${origins[0] ?? ""}/ with your flows and songs in ${dataFolder}`,
    ...line("Dashboard", isDashboardInstalled && hasPages && site.dashboard),
    ...line("Editor", site.editor),
    ...line("Log out", hasPassword && LOGIN_PATH),
    ...aboutDashboard(facts),
    ...(isReadable ? ["Without HTTPS, others on this network can read the passwords. See docs/how-to/tablet.md."] : []),
  ].join("\n");
}
