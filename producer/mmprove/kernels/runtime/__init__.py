"""How a kernel gets its machine code: from numba the first time, and later from a file."""
