/** The wings of lib/, from the lowest row up. A wing imports only wings on lower rows. */
const ROWS = [["base"], ["midi", "audio"], ["profiles"], ["ports"], ["play", "measure"], ["sim"], ["app"]];

const inWings = (wings) => `^lib/(${wings.join("|")})/`;

const wingRules = ROWS.flatMap((row, height) =>
  row.map((wing) => ({
    name: `${wing}-imports-lower-wings-only`,
    comment: "Hand the thing in from above, or move it down. What needs both play/ and measure/ belongs in app/.",
    from: { path: inWings([wing]) },
    to: { path: "^lib/", pathNot: inWings([wing, ...ROWS.slice(0, height).flat()]) },
  })),
);

const rules = [
  ...wingRules,
  {
    name: "every-file-in-a-wing",
    comment: "lib/ has no loose files. A new wing needs a place in ROWS.",
    from: {},
    module: { path: "^lib/", pathNot: inWings(ROWS.flat()), numberOfDependentsLessThan: 100 },
  },
  {
    name: "no-circle-of-files",
    comment: "Imports of types count too. Move what both files need into a third.",
    from: {},
    to: { circular: true },
  },
  {
    name: "no-circle-of-folders",
    comment: "Imports between folders point one way.",
    scope: "folder",
    from: {},
    to: { circular: true },
  },
  {
    name: "no-import-from-own-subfolder",
    comment: "A subfolder builds on the files beside it, so they do not import it. Move this file into a folder.",
    from: { path: "^(lib/.+)/[^/]+$" },
    to: { path: "^$1/[^/]+/" },
  },
  {
    name: "lib-without-node-red",
    comment: "lib/ is the product: it imports nothing from Node-RED, nodes/, pages/ or bin/.",
    from: { path: "^lib/" },
    to: { path: "^(nodes|pages|bin)/|(^|/)@?node-red" },
  },
  {
    name: "no-unresolved-import",
    comment: "The other rules cannot judge an import that leads nowhere.",
    from: {},
    to: { path: "^[.]", couldNotResolve: true },
  },
];

module.exports = {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: { doNotFollow: { path: "node_modules" }, tsPreCompilationDeps: true },
};
