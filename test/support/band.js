/** Chains for a band's members. */
const keyed = (profile) => ({ type: "key-dispatch", profile });
const STRINGS = { type: "mechbass-dispatch", lookaheadMs: 1500, rescue: true };

/** A member called `id`, on a simulated port. `own` is a node of the user's, which comes before the dispatcher. */
function chainOf(id, dispatcher, address, own) {
  const nodes = [
    { type: "band-member" },
    own,
    dispatcher,
    { type: "delay-to-total", mode: "auto" },
    { type: "midi-out", port: `${id}-port` },
  ].filter(Boolean);
  const idOf = (place) => (place === 0 ? id : `${id}-${place}`);
  return [
    ...nodes.map((node, place) => ({
      ...node,
      id: idOf(place),
      wires: place + 1 < nodes.length ? [[idOf(place + 1)]] : [],
    })),
    { id: `${id}-port`, type: "midi-port", kind: "simulated", address },
  ];
}

module.exports = { chainOf, keyed, STRINGS };
