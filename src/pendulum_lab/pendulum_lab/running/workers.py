"""Shares a sweep's tasks among workers: this machine's cores, or a Dask cluster."""

import contextlib
import logging
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pendulum_common.errors import InputError, RunError
from pendulum_common.extras import import_extra
from pendulum_common.interruption import ctrl_c_ignored

BACKENDS = ("loky", "threading", "multiprocessing", "dask")
_CONNECT_S = 10
_SAME_INSTALL = "Each worker and the scheduler need this release, and any law of your own."


@dataclass(frozen=True)
class Workers:
    """`jobs` is 0 for all that there are. Without a `scheduler`, Dask starts a cluster on this machine."""

    jobs: int = 0
    backend: str = "loky"
    scheduler: str = ""

    def __post_init__(self) -> None:
        if self.scheduler and self.backend != "dask":
            raise InputError("--scheduler names a Dask cluster. Add --backend dask, or leave it out.")

    def results(self, tasks: Iterable[Any]) -> Generator[Any, None, None]:
        """Of joblib's `delayed` tasks, in their order."""
        from joblib import Parallel, parallel_config

        cluster = self._dask() if self.backend == "dask" else contextlib.nullcontext()
        with cluster, parallel_config(self.backend):
            if self.backend == "multiprocessing":
                # It cannot hand results over one by one.
                yield from Parallel(self.jobs or -1)(tasks)
                return
            with ctrl_c_ignored():
                coming = Parallel(self.jobs or -1, return_as="generator")(tasks)
            yield from coming

    def _client(self, distributed: Any) -> Any:
        if not self.scheduler:
            own = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
            with ctrl_c_ignored():
                return distributed.Client(n_workers=self.jobs or None, threads_per_worker=1, **own)
        try:
            client = distributed.Client(self.scheduler, timeout=_CONNECT_S)
        except (OSError, ValueError):
            raise InputError(
                f"No Dask scheduler answers at {self.scheduler:.100}. "
                "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
            ) from None
        if not client.nthreads():
            client.close()
            raise InputError(
                f"The Dask cluster has no worker. Start one with: dask worker {self.scheduler:.100}"
            )
        return client

    @contextlib.contextmanager
    def _dask(self) -> Iterator[None]:
        distributed = import_extra("distributed", "--backend dask")
        with self._client(distributed):
            try:
                yield
            except InputError:
                raise
            except Exception:  # noqa: BLE001 (a cluster hands on any error of any of its machines)
                raise RunError(
                    f"The Dask cluster did not finish the work: look at its logs. {_SAME_INSTALL}"
                ) from None
