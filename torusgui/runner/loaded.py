"""Importing this loads every stage, so that a helper process is ready for any."""

from torusgui.topics.registry import all_stages

all_stages()
