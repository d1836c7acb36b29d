// Home Assistant's own Lit, on whose base class it leaves `html` and `css` for custom cards.
let base = customElements.get("ha-panel-lovelace");
while (!Object.hasOwn(base.prototype, "html")) {
  base = Object.getPrototypeOf(base);
}

export const LitElement = base;
export const { html, css } = base.prototype;
