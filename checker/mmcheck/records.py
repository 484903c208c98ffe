"""The released name of `mmcheck.core.records`."""

from mmcheck.core.records import *  # noqa: F403
