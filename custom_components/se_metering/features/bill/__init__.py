"""A meter's cost and bill from a tariff, and its gas in kWh."""
