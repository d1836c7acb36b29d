# The tariff, and what follows from it.
settings:
  tariff:
    price_per_unit:
      - Price per unit
      - With tax, from now on. For gas with a calorific value it is per kWh, else per unit of the meter. If empty, the home's tariff holds, which you enter on the dashboard card Home costs.
    price_entity:
      - Entity with the price
      - For a dynamic tariff, in place of a fixed price.
    bands:
      - Prices by time of day
      - The first that matches holds, and otherwise the price per unit.
    same_as:
      - Same price as
      - Takes another meter's price at each moment, in place of any other price.
    surcharge:
      - Surcharge per unit
      - It is added to each price of use, before VAT.
    vat_percent:
      - VAT
      - Leave it empty if your prices include it. It is not added to the standing charge.
    tier_<n>_name:
      - Name of tier <n>
      - Such as Peak or Off-peak.
    tier_<n>_price:
      - Price of tier <n>
      - If empty, the price per unit holds.
    export_price_per_unit:
      - Export price per unit
      - What you are paid for each unit that you export.
    export_price_entity:
      - Entity with the export price
      - For a dynamic tariff, in place of a fixed price.
    standing_charge:
      - Standing charge per day
      - The fixed part of your bill. Divide a yearly amount by 365.
    billing_day:
      - Billing day
      - The day of the month on which a new bill starts, from 1 to 28. The first if empty.
    calorific_value:
      - Calorific value
      - It is on your gas bill, and turns the volume into kWh. Prices are then per kWh. Multiply a value in kWh/m³ by 3.6.
    volume_correction:
      - Volume correction
      - The factor for pressure and temperature on your gas bill, such as 1.02264. It is 1 if empty.

icons:
  entity:
    sensor:
      bill: {default: "mdi:receipt-text-outline"}
      projected_bill: {default: "mdi:receipt-text-clock-outline"}
      gas_energy: {default: "mdi:fire"}

translations:
  entity:
    sensor:
      cost: {name: "Cost{meter}"}
      compensation: {name: "Compensation{meter}"}
      gas_energy: {name: "Gas energy{meter}"}
      bill:
        name: Bill this period{meter}
        state_attributes:
          period_start: {name: Period start}
          period_end: {name: Next period}
          counted_from: {name: Counted from}
          cost: {name: Cost}
          compensation: {name: Compensation}
          standing_charges: {name: Standing charges}
          unpriced: {name: Use without a price}
          last_bill: {name: Last bill}
          last_counted_from: {name: Last bill counted from}
      projected_bill: {name: "Projected bill this period{meter}"}
      named_tier_delivered: {name: "{name} imported{meter}"}
      named_tier_received: {name: "{name} exported{meter}"}
      named_tier_use: {name: "{name} used{meter}"}
  issues:
    price_missing:
      title: Some use on {meter} has no price
      description: >-
        This meter has counted use for which its tariff has no price, so its cost and its bill are too low.
        Give its tariff a price per unit, or a price for each tier.
    foreign_price:
      title: The gas of {meter} has no cost
      description: >-
        Its price is in another currency than your home's, so the Energy dashboard cannot use it, and it was taken out there.
        Set your currency under Settings, System, General. Then choose the meter's Cost in the dashboard's gas source.
    price_entity_silent:
      title: The price for {meter} is out of date
      description: >-
        {entity} has had no price for more than an hour, or its unit is not a price in your currency.
        Its last price is used meanwhile, if it ever had one.
        Check the integration that provides it, or give the tariff another price.
