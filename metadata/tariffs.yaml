# The actions on tariffs and costs. The home card makes its form from those of set_tariff.
shared:
  whose: &whose
    commodity:
      selector: {select: {translation_key: commodity, mode: dropdown, options: [electricity, gas, water, heat, cooling]}}
    device_id:
      selector: {device: {}}
  endpoint: &endpoint
    selector: {number: {min: 1, max: 254, mode: box}}
  price: &price
    selector: {number: {step: any, mode: box}}
  entity: &entity
    selector: {entity: {domain: [sensor, input_number, number]}}
  whose_texts: &whose_texts
    commodity: {name: The home's tariff for, description: "Every meter of this kind takes it, unless it has its own."}
    device_id: {name: Meter, description: For this meter's own tariff.}
    endpoint: &endpoint_text {name: Endpoint, description: "Which meter, on a device that has several. The first if left out."}
  tier: &tier "If empty, the price per unit holds."

services:
  set_tariff:
    fields:
      <<: *whose
      valid_from: {selector: {date: {}}}
      price_per_unit: *price
      standing_charge: *price
      bands:
        selector:
          object:
            multiple: true
            translation_key: bands
            label_field: from
            description_field: price
            fields:
              from: {required: true, selector: {time: {}}}
              to: {required: true, selector: {time: {}}}
              price: {required: true, <<: *price}
              days: {selector: {select: {multiple: true, translation_key: weekday, options: [mon, tue, wed, thu, fri, sat, sun]}}}
              months: {selector: {select: {multiple: true, options: ["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12"]}}}
      price_entity: *entity
      surcharge: *price
      vat_percent:
        selector: {number: {min: 0, max: 100, step: any, mode: box, unit_of_measurement: "%"}}
      tier_1_price: *price
      tier_2_price: *price
      tier_3_price: *price
      tier_4_price: *price
      tier_5_price: *price
      tier_6_price: *price
      same_as: {selector: {device: {}}}
      export_price_per_unit: *price
      export_price_entity: *entity
      billing_day:
        selector: {number: {min: 1, max: 28, mode: box}}
      price_unit:
        selector: {select: {translation_key: unit, mode: dropdown, options: [kwh, cubic_metre, cubic_foot, ccf, mcf, us_gallon, imperial_gallon, litre, megajoule]}}
      calorific_value:
        selector: {number: {min: 15, max: 150, step: any, mode: box, unit_of_measurement: MJ/m³}}
      volume_correction:
        selector: {number: {min: 0.5, max: 10, step: any, mode: box}}
      endpoint: *endpoint
  remove_tariff:
    fields:
      <<: *whose
      valid_from: {required: true, selector: {date: {}}}
      endpoint: *endpoint
  get_tariffs:
    fields:
      <<: *whose
      endpoint: *endpoint
  get_costs:
    fields:
      start: {required: true, selector: {datetime: {}}}
      end: {required: true, selector: {datetime: {}}}
      <<: *whose
      tariff:
        example: "{price_per_unit: 0.31, standing_charge: 0.45}"
        selector: {object: {}}
      endpoint: *endpoint

icons:
  services:
    set_tariff: {service: "mdi:cash-edit"}
    remove_tariff: {service: "mdi:cash-remove"}
    get_tariffs: {service: "mdi:cash-multiple"}
    get_costs: {service: "mdi:calculator-variant-outline"}

translations:
  services:
    set_tariff:
      name: Set tariff
      description: Sets the home's tariff or a meter's own. The costs change from its first day until the next tariff begins.
      fields:
        <<: *whose_texts
        valid_from: {name: First day, description: It replaces a tariff that begins on the same day. From now on if left out.}
        price_per_unit: {name: Price per unit, description: "For the home, it is per kWh or m³. For one meter, it is per unit of that meter."}
        standing_charge: {name: Standing charge per day, description: The fixed part of your bill. Divide a yearly amount by 365.}
        bands: {name: Prices by time of day, description: "The first that matches holds, and otherwise the price per unit."}
        price_entity: {name: Entity with the price, description: "For a dynamic tariff, in place of a fixed price."}
        surcharge: {name: Surcharge per unit, description: "It is added to each price of use, before VAT."}
        vat_percent: {name: VAT, description: Leave it empty if your prices include it. It is not added to the standing charge.}
        tier_1_price: {name: Price of tier 1, description: *tier}
        tier_2_price: {name: Price of tier 2, description: *tier}
        tier_3_price: {name: Price of tier 3, description: *tier}
        tier_4_price: {name: Price of tier 4, description: *tier}
        tier_5_price: {name: Price of tier 5, description: *tier}
        tier_6_price: {name: Price of tier 6, description: *tier}
        same_as: {name: Same price as, description: "Takes another meter's price at each moment, in place of any other price."}
        export_price_per_unit: {name: Export price per unit, description: What you are paid for each unit that you export.}
        export_price_entity: {name: Entity with the export price, description: "For a dynamic tariff, in place of a fixed price."}
        billing_day: {name: Billing day, description: "The day of the month on which a new bill starts, from 1 to 28. The first if empty."}
        price_unit: {name: Prices are per, description: Only if the home's prices are not per kWh or m³.}
        calorific_value: {name: Calorific value, description: "It is on your gas bill, and turns the volume into kWh. Prices are then per kWh. Multiply a value in kWh/m³ by 3.6."}
        volume_correction: {name: Volume correction, description: "The factor for pressure and temperature on your gas bill, such as 1.02264. It is 1 if empty."}
    remove_tariff:
      name: Remove tariff
      description: "Removes a tariff. The one before it then holds on, and the costs change until the next one begins."
      fields:
        <<: *whose_texts
        valid_from: {name: First day, description: The day on which it begins.}
    get_tariffs:
      name: Get tariffs
      description: Lists the home's tariffs and the meters' own, oldest first.
      fields: *whose_texts
    get_costs:
      name: Get costs
      description: Answers what each meter has used and cost in a period of up to ten years. It changes nothing.
      fields:
        start: {name: Start, description: When the period begins.}
        end: {name: End, description: When the period ends. A date means the start of that day.}
        commodity: {name: What it measures, description: Only the meters of this kind.}
        device_id: {name: Meter, description: Only this meter.}
        endpoint: *endpoint_text
        tariff: {name: Another tariff, description: "Works the costs out by this one instead, with the fields of Set tariff."}
  selector:
    bands:
      fields:
        from: {name: From}
        to: {name: Until}
        price: {name: Price per unit}
        days: {name: Only on these days}
        months: {name: Only in these months}
    weekday:
      options: {mon: Monday, tue: Tuesday, wed: Wednesday, thu: Thursday, fri: Friday, sat: Saturday, sun: Sunday}
  config_subentries:
    meter:
      error:
        price_given_twice: "{field}: give either this or other prices, not both."
        not_a_price: "{field}: this entity does not hold a price in your currency for what this meter measures. A gas price per kWh needs a calorific value."
        no_such_entity: "{field}: this entity does not exist. Choose another, or empty the field."
        needs_calorific_value: A volume correction needs a calorific value.
        not_a_gas_volume: A calorific value is only for a gas meter that counts a volume.
        not_a_like_meter: "{field}: choose a meter of SE Metering that measures the same."
        same_as_itself: "{field}: that meter takes its price from this one."
        bad_bands: "{field}: {problem}"
  exceptions:
    price_given_twice: {message: "{field}: give either this or other prices, not both."}
    not_a_price: {message: "{field}: this entity does not hold a price in your currency for what the meter measures. A gas price per kWh needs a calorific value."}
    no_such_entity: {message: "{field}: this entity does not exist. Choose another, or empty the field."}
    needs_calorific_value: {message: A volume correction needs a calorific value.}
    not_a_gas_volume: {message: A calorific value is only for a gas meter that counts a volume.}
    not_a_like_meter: {message: "{field}: choose a meter of SE Metering that measures the same."}
    same_as_itself: {message: "{field}: that meter takes its price from this one."}
    other_unit: {message: "This tariff is in another unit than the meter counts. A gas price per kWh needs a calorific value."}
    commodity_or_meter: {message: "Choose either the home's tariff for a commodity, or one meter."}
    empty_tariff: {message: "This tariff is empty. Give at least a price or a standing charge."}
    tariff_no_scale: {message: "{meter} has not said its unit yet, so it cannot have a tariff."}
    no_such_tariff: {message: "No such tariff begins on {date}. Get tariffs lists their first days."}
    too_many_tariffs: {message: "There are {most} of these tariffs already. For a price that changes often, use an entity with the price."}
    period_too_long: {message: "That is more than {years} years. Choose a shorter period."}
