// Home Assistant loads this on every page. The card itself waits for a dashboard,
// which also brings the Lit that it is written with.
await customElements.whenDefined("ha-panel-lovelace");
const { MeterCard, TAG } = await import("./card.js");
const { suggest } = await import("./editor.js");
const { translate } = await import("./strings.js");

if (!customElements.get(TAG)) {
  customElements.define(TAG, MeterCard);
  (window.customCards ??= []).push({
    type: TAG,
    get name() {
      return translate("card_name");
    },
    get description() {
      return translate("card_description");
    },
    preview: true,
    getEntitySuggestion: (hass, entityId) => suggest(hass, entityId, `custom:${TAG}`),
  });
}
