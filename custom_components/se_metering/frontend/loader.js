// Home Assistant loads this on every page. The card itself waits for a dashboard,
// which also brings the Lit that it is written with.
await customElements.whenDefined("ha-panel-lovelace");
const [meter, home, editor, words, homeWords] = await Promise.all([
  import("./card.js"),
  import("./home-card.js"),
  import("./editor.js"),
  import("./strings.js"),
  import("./home-strings.js"),
]);

function offer(type, card, translate, getEntitySuggestion) {
  if (!customElements.get(type)) {
    customElements.define(type, card);
    (window.customCards ??= []).push({
      type,
      get name() {
        return translate("card_name");
      },
      get description() {
        return translate("card_description");
      },
      preview: true,
      getEntitySuggestion,
    });
  }
}

offer(meter.TAG, meter.MeterCard, words.translate, (hass, entityId) =>
  editor.suggest(hass, entityId, `custom:${meter.TAG}`),
);
offer(home.TAG, home.HomeCard, homeWords.translate);
