"""SQUALL, a controlled English for questions and updates, as a front-end of HOOT."""

from squall_bridge.changes import Change
from squall_bridge.session import Session

__all__ = ["Change", "Session"]
