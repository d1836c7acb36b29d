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
      device_id: &meter
        required: true
        selector: {device: {entity: {integration: se_metering}}}
      answer:
        selector:
          select: {translation_key: message_answer, options: ["yes", "no"]}
      response: {selector: {text: {}}}
      message_id:
        selector: {number: {min: 0, max: 4294967295, mode: box}}
      endpoint: &which
        selector: {number: {min: 1, max: 254, mode: box}}
  get_message:
    fields:
      device_id: *meter
      endpoint: *which

icons:
  services:
    confirm_message: {service: "mdi:message-check-outline"}
    get_message: {service: "mdi:message-lock-outline"}
  entity:
    sensor:
      price: {default: "mdi:cash"}
      next_price: {default: "mdi:cash-clock"}
      export_price: {default: "mdi:cash-refund"}
      message: {default: "mdi:message-text-outline"}
      clock_drift: {default: "mdi:clock-alert-outline"}

translations:
  options:
    step:
      init:
        data:
          key_establishment: Key establishment (experimental)
          certificate: Certificate file
          forget_certificates: Delete the stored certificates
        data_description:
          key_establishment: >-
            For a Smart Energy meter that insists on it. It needs a certificate for your Zigbee stick from the
            meter's own authority, so it cannot open a utility's production meter. Upload it below, as a text
            file with the lines CA Public Key, Device Implicit Cert and Device Private Key.
          certificate: One is kept for each of the two suites.
          forget_certificates: Meters keep the link keys that they have.
    error:
      zha_not_running: ZHA is not running. Check its Zigbee stick and try again.
      stick_takes_no_keys: This kind of Zigbee stick cannot be given a link key. Only deCONZ and Ziggurat sticks can.
      certificate_required: Key establishment needs a certificate. Upload one, or switch it off.
      certificate_unreadable: >-
        The file needs one line each for CA Public Key, Device Implicit Cert and Device Private Key, with a colon
        and the value in hexadecimal digits, and may have 8 kB at most.
      certificate_unusable: The certificate has expired, is not valid yet, or is not meant for key agreement.
      certificate_mismatch: The certificate, the private key and the authority's key do not belong together.
      certificate_for_other_stick: The certificate was issued for another address than that of your Zigbee stick.
      certificate_not_saved: The certificate could not be stored. Check that the disk has room.
  services:
    confirm_message:
      name: Confirm message
      description: Tells a meter that its current message has been read.
      fields:
        device_id: &meter_text {name: Meter, description: The Zigbee device that has the meter.}
        answer: {name: Answer, description: For a message that asks a question.}
        response: {name: Response, description: A reply of at most 20 bytes.}
        message_id: {name: Message ID, description: "Confirm only this message, and not one that has replaced it meanwhile."}
        endpoint: &which_text {name: Endpoint, description: "Which meter, on a device that has several. The first if left out."}
    get_message:
      name: Get message
      description: Answers with a meter's current message, even one that the utility has marked protected.
      fields:
        device_id: *meter_text
        endpoint: *which_text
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
        state: {protected: Protected message}
        state_attributes:
          message_id: {name: Message ID}
          importance:
            name: Importance
            state: {low: Low, medium: Medium, high: High, critical: Critical}
          confirmation_required: {name: Confirmation required}
          answer_required: {name: Answer required}
          confirmed: {name: Confirmed}
          protected: {name: Protected message}
          starts_at: {name: Starts}
          ends_at: {name: Ends}
  exceptions:
    no_message: {message: "{meter} has no message to confirm."}
    other_message: {message: "{meter} now shows another message, with the ID {message_id}."}
    answer_required: {message: "The message of {meter} asks a question. Give an answer or a response."}
