"""A kernel that compiles in a moment."""

from mmprove.kernels.lanes import kernel


@kernel
def doubled(number):
    return 2 * number
