"""The released name of `mmcheck.core.names`."""

from mmcheck.core.names import *  # noqa: F403
