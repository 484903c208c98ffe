"""The released name of `mmcheck.core.limits`."""

from mmcheck.core.limits import *  # noqa: F403
