"""Importing this loads every stage and its libraries, so that a helper process is ready for any."""

import scipy.optimize
import scipy.sparse
import scipy.spatial
import scipy.special  # noqa: F401

from torusgui.topics.registry import all_stages

all_stages()
