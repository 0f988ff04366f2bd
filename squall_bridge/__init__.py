"""SQUALL, a controlled English for questions and updates, as a front-end of HOOT."""

from squall_bridge.session import Session
from squall_bridge.transaction import Change

__all__ = ["Change", "Session"]
