"""The released name of `mmcheck.core.tensor`."""

from mmcheck.core.tensor import *  # noqa: F403
