// Calls the integration's actions, and words their errors in the user's language.
const DOMAIN = "se_metering";

/** Return an action's response, or throw an Error whose message can be shown. */
export async function callAction(hass, name, data, { response = false } = {}) {
  try {
    const result = await hass.callService(DOMAIN, name, data, undefined, false, response);
    return result?.response;
  } catch (error) {
    const localize = await hass.loadBackendTranslation("exceptions", DOMAIN);
    const key = `component.${DOMAIN}.exceptions.${error.translation_key}.message`;
    throw new Error(localize(key, error.translation_placeholders) || error.message);
  }
}
