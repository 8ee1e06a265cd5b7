"""Strict local stand-ins for the platforms' APIs. They share no code with the adapters."""

from catalog_sync.sandbox.launch import PLATFORMS, Sandbox, serve
from catalog_sync.sandbox.settings import Settings

__all__ = ["PLATFORMS", "Sandbox", "Settings", "serve"]
