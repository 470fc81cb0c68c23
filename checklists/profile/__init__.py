"""A profile: where a venue's gateways are, who we are there, and what we trade."""

from checklists.profile.model import load_profile

__all__ = ["load_profile"]
