"""The dialogs that all gateways share."""
