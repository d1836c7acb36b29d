"""What triggers and conditions rest on, and the installing of blueprints."""
