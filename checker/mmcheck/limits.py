from mmcheck.core.limits import *  # noqa: F403 - released under this name
