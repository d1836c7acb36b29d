"""Interval series, hourly sums and Green Button. Pure arithmetic and XML."""
