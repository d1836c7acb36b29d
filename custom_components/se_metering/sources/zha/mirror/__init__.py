"""Mirrors and tunnels for meters that sleep."""
