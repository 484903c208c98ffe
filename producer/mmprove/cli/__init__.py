"""The mmprove command. It parses, calls and prints."""

import atexit
import gc
import os
import sys
import traceback
from contextlib import suppress
from typing import NoReturn

from mmcheck.errors import printable
from mmprove.support.errors import Fault, UserError

OBJECTS_BETWEEN_COLLECTIONS = 20_000


def main() -> None:
    """Turns every failure into one line and an exit code. A fault never passes for an answer."""
    avoid_idle_work()
    try:
        from mmprove.cli.app import run  # here, since a broken install is a fault too

        run()
    except UserError as error:
        stop(str(error), error.exit_code)
    except BrokenPipeError:  # as under `| head`, which wants no message
        sys.exit(UserError.exit_code)
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if isinstance(error.filename, str) else ""
        stop(f"{place}{error.strerror or error}", UserError.exit_code)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        if os.environ.get("MMPROVE_TRACEBACK"):
            traceback.print_exc()
        stop(f"internal fault: {type(error).__name__}: {error}", Fault.exit_code)


def avoid_idle_work() -> None:
    # Work is shared among processes, and BLAS's threads would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most objects come from imports and are never garbage: not at the start, nor at the exit.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def stop(message: str, exit_code: int) -> NoReturn:
    with suppress(OSError):
        print(printable(f"mmprove: {message}"), file=sys.stderr)
    sys.exit(exit_code)
