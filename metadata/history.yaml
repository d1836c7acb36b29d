shared:
  meter: &meter
    device_id:
      required: true
      selector: {device: {entity: {integration: se_metering}}}
  endpoint: &which
    selector: {number: {min: 1, max: 254, mode: box}}
  meter_texts: &meter_texts
    device_id: {name: Meter, description: The Zigbee device that has the meter.}
    endpoint: {name: Endpoint, description: "Which meter, on a device that has several. The first if left out."}

services:
  import_history:
    fields:
      <<: *meter
      channel:
        selector:
          select:
            translation_key: sample_type
            mode: dropdown
            options: [consumption_delivered, consumption_received, reactive_consumption_delivered, reactive_consumption_received]
      start: {selector: {datetime: {}}}
      only_new: {selector: {boolean: {}}}
      reprice: {selector: {boolean: {}}}
      endpoint: *which
  export_green_button:
    fields:
      <<: *meter
      start: {selector: {datetime: {}}}
      end: {selector: {datetime: {}}}
      format:
        selector:
          select: {translation_key: export_format, options: [xml, csv]}
      filename:
        example: house-2026
        selector: {text: {}}
      endpoint: *which

icons:
  services:
    import_history: {service: "mdi:database-import-outline"}
    export_green_button: {service: "mdi:file-export-outline"}
  entity:
    sensor:
      history_import: {default: "mdi:history"}

translations:
  services:
    import_history:
      name: Import history
      description: Fetches what is missing from a meter's own log into hourly statistics for the Energy dashboard. This also happens by itself.
      fields:
        <<: *meter_texts
        channel: {name: Channel, description: Which of the meter's logs to import. All of them if left out.}
        start: {name: Start, description: How far back to go. Two years if left out.}
        only_new: {name: Only new intervals, description: "Fetch only what was logged since the last import, without asking again for older gaps."}
        reprice: {name: Apply today's price, description: "Work out the cost from the start on with the price that is now in the meter's settings."}
    export_green_button:
      name: Export history (CSV or Green Button)
      description: Writes a meter's history to a CSV spreadsheet or a Green Button file. It answers with the period covered, any gaps, and a download link that works for 15 minutes.
      fields:
        <<: *meter_texts
        start: {name: Start, description: The first reading starts at or after this time. The oldest if left out.}
        end: {name: End, description: The last reading starts before this time. The newest if left out.}
        format: {name: Format, description: "Green Button, unless the file name ends in .csv."}
        filename: {name: File name, description: "A name with no folder. An earlier export of that name is replaced. If left out, it is made of the meter and the period."}
  selector:
    export_format:
      options:
        xml: Green Button (XML)
        csv: Spreadsheet (CSV)
  entity:
    sensor:
      history_import:
        name: History import{meter}
        state:
          up_to_date: Up to date
          importing: Importing
          waiting: Waiting for the meter
        state_attributes:
          statistic_ids: {name: Statistics}
          clock_correction: {name: Clock correction in seconds}
          channel: {name: Channel}
          reached: {name: Reached}
          intervals_added: {name: Intervals added}
          fix_id: {name: ID of the latest repricing}
  exceptions:
    history_start_in_the_future: {message: "The start lies in the future, where {meter} has logged nothing yet."}
    history_no_price: {message: "There is no price to apply. Set a price per unit in the settings of {meter} first."}
    history_repriced_again: {message: "A price has been applied to this history again since. Undo that first, with the ID {fix_id}."}
    history_no_log: {message: "{meter} keeps no such log, so there is nothing to import. Its history can still be exported."}
    history_empty: {message: "{meter} has no intervals to give."}
    history_interrupted: {message: "The import from {meter} was interrupted. It carries on by itself."}
    history_too_long: {message: "{meter} has sent {limit} pages of its log and still has more. The import carries on by itself."}
    history_unusable: {message: "The stored history of {meter} cannot be used: {error}"}
    export_bad_file_name: {message: "A file name has at most 100 letters, digits, spaces, dots, dashes and brackets, starts with a letter or digit, and names no folder."}
    export_wrong_ending: {message: "The file name's ending does not match the format {format}."}
    export_nothing: {message: "{meter} has no readings in that period. A meter without a log has its first an hour after it was added."}
    export_not_written: {message: "The export could not be written: {error}"}
  issues:
    history_damaged:
      title: Part of the history of {meter} was damaged
      fix_flow:
        abort:
          not_loaded: SE Metering is not running.
        step:
          confirm:
            title: Part of the history of {meter} was damaged
            description: >-
              A file with one month of this meter's history could not be read in full. It was set aside unchanged as `{file}`,
              in the meter's folder under `.storage/se_metering_history`.


              What was still readable has been kept, and the rest is fetched again if the meter still has it. The Energy dashboard
              has lost nothing, but an export may have a gap. Damage like this can be a sign of a failing disk or SD card.


              Submit to dismiss this notice. The file stays until you delete it.
    history_unusable:
      title: The history of {meter} cannot be stored
      description: >-
        Importing has stopped, and is tried again from time to time. Live readings are not affected. If the disk is full, make
        room. If a newer release wrote the files, update SE Metering. The cause: {error}
