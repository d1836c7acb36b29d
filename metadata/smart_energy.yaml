shared:
  price_attributes: &price_attributes
    currency: {name: Currency}
    tier: {name: Tier}
    tier_label: {name: Tier label}
    starts_at: {name: Starts}
    ends_at: {name: Ends}

services:
  confirm_message:
    fields:
      device_id:
        required: true
        selector: {device: {entity: {integration: se_metering}}}
      answer:
        selector:
          select: {translation_key: message_answer, options: ["yes", "no"]}
      response: {selector: {text: {}}}
      message_id:
        selector: {number: {min: 0, max: 4294967295, mode: box}}
      endpoint:
        selector: {number: {min: 1, max: 254, mode: box}}

icons:
  services:
    confirm_message: {service: "mdi:message-check-outline"}
  entity:
    sensor:
      price: {default: "mdi:cash"}
      next_price: {default: "mdi:cash-clock"}
      export_price: {default: "mdi:cash-refund"}
      message: {default: "mdi:message-text-outline"}
      clock_drift: {default: "mdi:clock-alert-outline"}

translations:
  services:
    confirm_message:
      name: Confirm message
      description: Tells a meter that its current message has been read.
      fields:
        device_id: {name: Meter, description: The Zigbee device that has the meter.}
        answer: {name: Answer, description: For a message that asks a question.}
        response: {name: Response, description: A reply of at most 20 bytes.}
        message_id: {name: Message ID, description: "Confirm only this message, and not one that has replaced it meanwhile."}
        endpoint: {name: Endpoint, description: "Which meter, on a device that has several. The first if left out."}
  selector:
    message_answer:
      options: {"yes": "Yes", "no": "No"}
  entity:
    sensor:
      price:
        name: Price{meter}
        state_attributes: *price_attributes
      next_price:
        name: Next price{meter}
        state_attributes: *price_attributes
      export_price:
        name: Export price{meter}
        state_attributes: *price_attributes
      clock_drift:
        name: Clock drift{meter}
      message:
        name: Message{meter}
        state_attributes:
          message_id: {name: Message ID}
          importance:
            name: Importance
            state: {low: Low, medium: Medium, high: High, critical: Critical}
          confirmation_required: {name: Confirmation required}
          answer_required: {name: Answer required}
          confirmed: {name: Confirmed}
          starts_at: {name: Starts}
          ends_at: {name: Ends}
  exceptions:
    no_message: {message: "{meter} has no message to confirm."}
    other_message: {message: "{meter} now shows another message, with the ID {message_id}."}
    answer_required: {message: "The message of {meter} asks a question. Give an answer or a response."}
