from mmcheck.core.tensor import *  # noqa: F403 - released under this name
