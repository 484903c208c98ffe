from mmcheck.core.field import *  # noqa: F403 - released under this name
