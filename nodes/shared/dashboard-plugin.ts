/** A plugin for the dashboard, in any Node-RED: it gives browsers the installed pages, and guards what they send back. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Node, NodeAPI } from "node-red";
import { type Addressee, browserEventHooks } from "../../lib/app/dashboard/browser-events";
import { contentPolicy, withPolicy } from "../../lib/app/dashboard/content-policy";
import { type PageName, pageSourceOf, withInstalledPage } from "../../lib/app/dashboard/page-source";
import { messageOf } from "../../lib/base/words";
import { type NodeConfig, Wiring } from "../../lib/play/routing/wiring";

/** As Dashboard 1.31 keeps it. `props` is its own copy of the node's settings, so the saved flow is not changed. */
interface Widget {
  type: string;
  props: { format?: unknown; templateScope?: unknown };
  /** Of a widget from another pack. */
  src?: unknown;
}

interface Dashboard extends Node {
  ui?: { widgets: Map<string, Widget>; dashboards: Map<string, { path?: string; appIcon?: string }> };
  requestEmitConfig(): void;
}

/** Node-RED's published types leave out the hooks. */
interface Plugins {
  registerPlugin(id: string, plugin: { type: string; hooks: object }): void;
}

const PAGE_SERVERS = ["show-control", "lab-desk"];
const POLICY_HEADER = "content-security-policy";

const installedPage = (name: PageName): string => readFileSync(join(__dirname, "../../pages", `${name}.html`), "utf8");

export = (RED: NodeAPI): void => {
  /** By widget: its template as the flow has it. A partial deploy keeps widgets that have been given their page. */
  const saved = new WeakMap<Widget, string>();
  const addressees = new Map<unknown, Addressee>();
  const policies = new Map<string, string>();
  let servers: string[] = [];
  let wiring = new Wiring([]);

  /** Whatever its text, a template that is wired both to and from a page's node is a page. */
  const isWiredAsPage = (id: string): boolean =>
    servers.some((server) => wiring.downstream(server).has(id) && wiring.downstream(id).has(server));

  function sourceOf(id: string, widget: Widget): { format: string; name?: PageName; addressee: Addressee } {
    const isNew = !saved.has(widget);
    const format = saved.get(widget) ?? (widget.type === "ui-template" ? String(widget.props.format) : "");
    saved.set(widget, format);
    const source = pageSourceOf(format);
    if (source && !source.isEdited) return { format, name: source.name, addressee: source };
    if (source && isNew) {
      RED.nodes
        .getNode(id)
        .warn(
          `This page has been edited, so Tutti does not update it. To undo that, replace all of its text with: <!-- tutti page: ${source.name} -->`,
        );
    }
    return { format, addressee: source ?? (format && isWiredAsPage(id) ? { isEdited: true } : "widget") };
  }

  function serve(dashboard: Dashboard): void {
    if (!dashboard.ui) return;
    const widgets = [...dashboard.ui.widgets].map(([id, widget]) => ({ id, widget, ...sourceOf(id, widget) }));
    for (const { id, addressee } of widgets) addressees.set(id, addressee);
    const others = widgets.filter(({ name }) => !name);
    if (others.length === widgets.length) return;
    const { path = "/dashboard", appIcon } = dashboard.ui.dashboards.get(dashboard.id) ?? {};
    const policy = contentPolicy({
      hasCode: others.some(({ widget: { src, type, props } }) =>
        type === "ui-template" ? !String(props.templateScope).endsWith(":style") : src !== undefined,
      ),
      hasMedia: others.length > 0 || Boolean(appIcon),
    });
    if (policy) policies.set(path, policy);
    for (const { widget, format, name } of widgets)
      if (name) widget.props.format = withInstalledPage(format, withPolicy(installedPage(name), policy));
    dashboard.requestEmitConfig();
  }

  RED.events.on("flows:started", () => {
    const configs: NodeConfig[] = [];
    RED.nodes.eachNode((config) => configs.push(config));
    const running = (...types: string[]): Node[] =>
      configs.flatMap(({ id, type }) => (types.includes(type) && (RED.nodes.getNode(id) as Node | null)) || []);
    servers = running(...PAGE_SERVERS).map(({ id }) => id);
    wiring = new Wiring(configs);
    addressees.clear();
    policies.clear();
    for (const dashboard of running("ui-base")) {
      try {
        serve(dashboard as Dashboard);
      } catch (error) {
        dashboard.error(`Tutti cannot serve its pages. ${messageOf(error)}`);
      }
    }
  });

  (RED as unknown as { plugins: Plugins }).plugins.registerPlugin("tutti-pages", {
    type: "node-red-dashboard-2",
    hooks: browserEventHooks((id) => (servers.length > 0 ? (addressees.get(id) ?? "no widget") : "open")),
  });

  RED.httpNode.use(({ path }, response, next) => {
    for (const [root, policy] of policies) {
      // The service worker would keep the policy of index.html for good, whatever the user adds later.
      if ((path === root || path.startsWith(`${root}/`)) && !/\.\w+$/.test(path))
        response.setHeader(POLICY_HEADER, [response.getHeader(POLICY_HEADER) ?? [], policy].flat().join("; "));
    }
    next();
  });
};
