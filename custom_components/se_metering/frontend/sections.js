// The card's optional parts, each in a file of its own, in the order in which they are
// shown below the chart. docs/architecture.md says how to write one.
import { bill } from "./bill.js";
import { demandWindow } from "./demand.js";
import { exportForm } from "./export.js";
import { loads } from "./loads.js";
import { past } from "./past.js";

export const SECTIONS = [demandWindow, bill, loads, past, exportForm];
