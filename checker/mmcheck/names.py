from mmcheck.core.names import *  # noqa: F403 - released under this name
