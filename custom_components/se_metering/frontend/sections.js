// The card's optional parts, each in a file of its own, in the order in which they are
// shown below the chart. docs/card.md says how to write one.
import { loads } from "./loads.js";

export const SECTIONS = [loads];
