# A self-assessment. Home Assistant awards no tier to a custom integration.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: Reports come first; what stays silent is polled at a pace of its own.
  brands:
    status: done
    comment: The icon ships in brand/, as it does for a custom integration.
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency:
    status: exempt
    comment: There is no requirement beyond the libraries that ZHA installs.
  docs-actions: done
  docs-conditions: done
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure:
    status: done
    comment: >-
      The flow checks that ZHA runs, and shows ZHA's latest reading of each meter.
      It can be finished without ZHA, because meters are adopted when that starts.
  test-before-setup:
    status: done
    comment: >-
      Set-up fails with a repair if ZHA lacks one of the hooks.
      A gateway's entry loads without it and keeps trying, so that its history can be had.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: todo
    comment: The manifest names the project, not yet a person who answers for it.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow: done
  test-coverage: done

  # Gold
  devices:
    status: exempt
    comment: Entities sit on ZHA's device, so that a meter is not listed twice.
  diagnostics: done
  discovery:
    status: done
    comment: >-
      Gateways are found by MQTT, USB and DHCP.
      Home Assistant cannot start a flow for a Zigbee cluster.
      Once set up, meters that join ZHA are adopted by themselves.
  discovery-update-info:
    status: done
    comment: An Eagle is followed to a new IP address. ZHA keeps track of its own devices.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices:
    status: done
    comment: From recorded data; no hardware was tried.
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices: done
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow:
    status: done
    comment: Each meter's subentry has one, and so has a gateway's entry.
  repair-issues: done
  stale-devices:
    status: exempt
    comment: >-
      ZHA owns and removes the devices. A removed meter's subentry stays until the
      user deletes it, so that pairing it again loses nothing.

  # Platinum
  async-dependency: done
  inject-websession: done
  strict-typing: done
