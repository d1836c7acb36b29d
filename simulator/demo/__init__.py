"""Real Home Assistant on the virtual stick, for people and for end-to-end tests."""

# It replaces voluptuous, and has to do so before zigpy imports that.
import homeassistant  # noqa: F401
