// Every colour and size comes from the theme.
import { css } from "./lit.js";

export const ICONS = {
  electricity: "mdi:meter-electric",
  gas: "mdi:meter-gas",
  water: "mdi:water",
  heat: "mdi:radiator",
  cooling: "mdi:snowflake",
};

export const fieldStyles = css`
  form {
    align-items: end;
    display: flex;
    flex-wrap: wrap;
    gap: var(--ha-space-2);
    margin-top: var(--ha-space-2);
  }
  label {
    color: var(--secondary-text-color);
    display: grid;
    flex: 1 1 130px;
    font-size: var(--ha-font-size-s);
  }
  input,
  select {
    background: var(--card-background-color);
    border: 1px solid var(--divider-color);
    border-radius: var(--ha-border-radius-md);
    box-sizing: border-box;
    color: var(--primary-text-color);
    font: inherit;
    font-size: var(--ha-font-size-m);
    height: 40px;
    min-width: 0;
    padding: 0 var(--ha-space-2);
  }
`;

export const styles = css`
  :host {
    --meter-color: var(--energy-grid-consumption-color);
    --export-color: var(--energy-grid-return-color);
  }
  :host([commodity="gas"]),
  section[commodity="gas"] {
    --meter-color: var(--energy-gas-color);
  }
  /* The Energy dashboard's dark red is lost on a dark card. */
  :host([commodity="gas"][dark]),
  section[commodity="gas"][dark] {
    --meter-color: var(--pink-color);
  }
  :host([commodity="water"]),
  section[commodity="water"] {
    --meter-color: var(--energy-water-color);
  }
  :host([commodity="heat"]),
  section[commodity="heat"] {
    --meter-color: var(--deep-orange-color);
  }
  :host([commodity="cooling"]),
  section[commodity="cooling"] {
    --meter-color: var(--blue-color);
  }
  .export {
    --meter-color: var(--export-color);
  }

  ha-card {
    container-type: inline-size;
    display: flex;
    flex-direction: column;
    gap: var(--ha-space-4);
    height: 100%;
    padding: var(--ha-space-4);
  }
  .header {
    align-items: center;
    display: flex;
    flex-wrap: wrap;
    gap: var(--ha-space-2) var(--ha-space-3);
  }
  .header > ha-icon {
    background: var(--meter-color);
    border-radius: var(--ha-border-radius-circle);
    color: white;
    display: flex;
    flex: none;
    padding: var(--ha-space-2);
  }
  h2 {
    flex: 1;
    font-size: var(--ha-font-size-xl);
    font-weight: var(--ha-font-weight-normal);
    line-height: var(--ha-line-height-condensed);
    margin: 0;
    /* The button takes a line of its own before a word is broken. */
    max-width: calc(100% - var(--ha-space-14));
    overflow-wrap: break-word;
  }
  ha-button {
    flex: none;
  }
  .header > ha-button {
    margin-inline-start: auto;
  }
  [role="timer"],
  .big,
  .value {
    font-variant-numeric: tabular-nums;
  }

  button {
    background: none;
    border: 0;
    border-radius: var(--ha-border-radius-md);
    color: inherit;
    cursor: pointer;
    display: flex;
    flex-direction: column;
    font: inherit;
    min-width: 0;
    padding: 0;
    text-align: start;
  }
  button:focus-visible {
    outline: 2px solid var(--primary-color);
    outline-offset: 2px;
  }
  .label {
    color: var(--secondary-text-color);
    font-size: var(--ha-font-size-s);
    margin: 0;
  }
  .value {
    font-weight: var(--ha-font-weight-medium);
    margin: 0;
    overflow-wrap: anywhere;
  }
  .big {
    font-size: var(--ha-font-size-3xl);
    line-height: var(--ha-line-height-condensed);
  }

  .registers {
    display: grid;
    gap: var(--ha-space-2);
  }
  .register {
    align-items: center;
    flex-flow: row wrap;
    gap: var(--ha-space-1) var(--ha-space-2);
    justify-content: space-between;
  }
  .dial {
    align-items: baseline;
    display: flex;
    font-size: clamp(var(--ha-font-size-s), 5.2cqi, var(--ha-font-size-xl));
    gap: 2px;
  }
  .digit {
    background: color-mix(in srgb, var(--primary-text-color) 9%, transparent);
    border-radius: var(--ha-border-radius-sm);
    font-weight: var(--ha-font-weight-medium);
    line-height: 1.5;
    text-align: center;
    width: 1em;
  }
  .decimal {
    background: color-mix(in srgb, var(--meter-color) 28%, transparent);
  }
  .unit {
    color: var(--secondary-text-color);
    font-size: var(--ha-font-size-m);
    margin-inline-start: var(--ha-space-1);
  }

  .demand {
    align-items: end;
    display: grid;
    gap: 0 var(--ha-space-2);
    grid-template-columns: 1fr auto;
  }
  .limit {
    padding-bottom: 2px;
  }
  .gauge {
    border-radius: var(--ha-border-radius-pill);
    display: flex;
    gap: 2px;
    grid-column: 1 / -1;
    margin-top: var(--ha-space-2);
    overflow: hidden;
  }
  .track {
    background: color-mix(in srgb, var(--meter-color) 22%, transparent);
    display: flex;
    flex: 1;
    height: 10px;
    overflow: hidden;
  }
  /* Export grows away from import, from the middle. */
  .track.export {
    justify-content: flex-end;
  }
  .fill {
    background: var(--meter-color);
  }
  .near .fill {
    background: var(--warning-color);
  }
  .over .fill {
    background: var(--error-color);
  }
  @media (prefers-reduced-motion: no-preference) {
    .fill {
      transition: width 0.4s ease-out;
    }
  }

  .facts {
    display: flex;
    flex-wrap: wrap;
    gap: var(--ha-space-2);
  }
  .fact {
    background: color-mix(in srgb, var(--primary-text-color) 5%, transparent);
    flex: 1 1 auto;
    padding: var(--ha-space-2) var(--ha-space-3);
  }
  .fact:only-child {
    align-items: center;
    flex-flow: row wrap;
    justify-content: space-between;
  }
  .cut {
    background: color-mix(in srgb, var(--error-color) 20%, transparent);
  }

  dl {
    display: grid;
    gap: var(--ha-space-2);
    grid-template-columns: 1fr 1fr;
    margin: var(--ha-space-3) 0 0;
  }
  dt {
    align-items: center;
    display: flex;
    gap: var(--ha-space-2);
  }
  dd.value {
    margin-inline-start: calc(10px + var(--ha-space-2));
  }
  .key {
    background: var(--meter-color);
    border-radius: 2px;
    flex: none;
    height: 10px;
    width: 10px;
  }
  .key.yesterday {
    background: color-mix(in srgb, var(--meter-color) 25%, transparent);
    box-shadow: inset 0 0 0 1px color-mix(in srgb, var(--meter-color) 70%, transparent);
  }
`;
