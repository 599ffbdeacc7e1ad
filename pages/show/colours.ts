import type { StateView } from "../../lib/app/show/view";

/** One for each place in the band. Neighbours differ most. */
// prettier-ignore
const COLOURS = [
  "#f0b44c", "#62b8ff", "#c79bff", "#5fd0b8", "#ff8fa3", "#c3dd5f", "#ff9c66", "#9aa8ff",
  "#f590e0", "#7fe08a", "#ffe27a", "#6fdcf0", "#d9b08c", "#b8c4d9", "#ffb3a7", "#a6f0cf",
];

/** The style that gives an element its instrument's colour. */
export const colourOf = ({ cards }: StateView, id: string): Record<string, string | undefined> => ({
  "--own": COLOURS[Object.keys(cards).indexOf(id) % COLOURS.length],
});
