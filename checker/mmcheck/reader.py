from mmcheck.core.records import *  # noqa: F403 - released under this name
