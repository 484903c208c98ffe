"""The released name of `mmcheck.core.field`."""

from mmcheck.core.field import *  # noqa: F403
