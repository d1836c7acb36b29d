"""Time, price, messages and key establishment, as Home Assistant shows them."""
