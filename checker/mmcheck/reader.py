"""The released name of `mmcheck.core.reader`."""

from mmcheck.core.reader import *  # noqa: F403
