"""Tasks on a Dask cluster, which itself runs a task again when its worker is lost."""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any

from mmprove.support.errors import UserError

SECONDS_TO_CONNECT, SECONDS_TO_CLOSE = 10, 2
SECONDS_BETWEEN_QUESTIONS, SECONDS_TO_ANSWER = 0.5, 60


class Cluster(Executor):
    """Dask's own executor waits for ever on a scheduler that has no workers, or has hung."""

    def __init__(self, client: Any, address: str, say: Callable[[str], None]) -> None:
        self.client, self.address, self.say = client, address, say
        self.executor = client.get_executor(pure=False)
        self.pending: set[Future[Any]] = set()
        self.is_lost, self.is_over = False, threading.Event()
        self.had_workers = True

    def submit(self, call: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        outer = Future[Any]()
        self.pending.add(outer)
        if self.is_lost:
            raise self.loss()
        try:
            inner = self.executor.submit(call, *args, **kwargs)
        except Exception:
            if self.client.status == "running":
                raise
            raise self.loss() from None
        inner.add_done_callback(partial(self.pass_on, outer))
        return outer

    def pass_on(self, outer: Future[Any], inner: Future[Any]) -> None:
        from distributed import KilledWorker

        self.pending.discard(outer)
        with suppress(InvalidStateError):
            if not inner.cancelled() and inner.exception() is None:
                outer.set_result(inner.result())
            elif self.client.status != "running":
                outer.set_exception(self.loss())
            elif inner.cancelled() or isinstance(inner.exception(), KilledWorker):
                outer.set_exception(UserError("the cluster lost a task; the same command resumes"))
            else:
                outer.set_exception(inner.exception())

    def loss(self) -> UserError:
        return UserError(f"lost the Dask scheduler at {self.address}; the same command resumes")

    def count_workers(self) -> None:
        has_workers = bool(self.client.sync(self.threads, callback_timeout=SECONDS_TO_ANSWER))
        if self.had_workers and not has_workers and not self.is_over.is_set():
            self.say(f"the Dask scheduler at {self.address} has no workers; waiting for one")
        self.had_workers = has_workers

    async def threads(self) -> Any:
        return await self.client.nthreads()

    def watch(self) -> None:
        with suppress(Exception):
            while self.client.status == "running" and not self.is_over.is_set():
                self.count_workers()
                self.is_over.wait(SECONDS_BETWEEN_QUESTIONS)
        self.is_lost = True
        for future in self.pending.copy():
            with suppress(InvalidStateError):
                future.set_exception(self.loss())

    def close(self) -> None:
        self.is_over.set()
        with suppress(Exception):
            self.client.close(timeout=SECONDS_TO_CLOSE)


@contextmanager
def dask_workers(address: str, say: Callable[[str], None]) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise UserError("--scheduler needs Dask: install with `pip install '.[dask]'`") from None
    # Dask logs a lost connection with tracebacks, from threads that may outlive the client.
    logging.disable()
    try:
        client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UserError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with closing(Cluster(client, address, say)) as cluster:
        threading.Thread(target=cluster.watch, daemon=True).start()
        yield cluster
