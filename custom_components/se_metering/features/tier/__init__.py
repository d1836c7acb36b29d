"""The tariff tier, as a number, from whatever a meter gives."""
