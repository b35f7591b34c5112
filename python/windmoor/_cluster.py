"""Runs on a `dask.distributed` cluster, whose workers need windmoor and no shared disk."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import TYPE_CHECKING

from . import _native
from ._errors import Whole, refusal, whole

if TYPE_CHECKING:
    from distributed import Client, Future

# Ctrl-C is noticed between two waits.
POLL_S = 0.1
MAX_THREADS = 1024


def parcel(content: str | bytes) -> str | bytes:
    """As a task, and not scattered data, it outlives its worker and reaches those who join late."""
    return content


@lru_cache(maxsize=8)
def scenario(world: str, weather: bytes) -> _native.Scenario:
    return _native.Scenario.unpack(world, weather)


def simulate(errand: str, world: str, weather: bytes) -> str:
    return scenario(world, weather).fulfil(errand)


class Cluster:
    """Carries errands to the workers, and brings their answers back in order."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self.parcels: dict[str | bytes, Future] = {}
        self.waiting: deque[Future] = deque()

    def send_once(self, content: str | bytes) -> Future:
        if content not in self.parcels:
            self.parcels[content] = self.client.submit(parcel, content, pure=False)
        return self.parcels[content]

    def submit(self, world: str, weather: bytes, errands: list[str]) -> None:
        sent = self.send_once(world), self.send_once(weather)
        self.waiting += self.client.map(
            simulate, errands, world=sent[0], weather=sent[1], pure=False
        )

    def poll(self) -> str | None:
        from distributed import wait

        if not self.waiting[0].done():
            with suppress(TimeoutError):
                wait(self.waiting[0], timeout=POLL_S)
            return None
        answer = str(self.waiting[0].result())
        self.waiting.popleft().release()
        return answer

    def close(self) -> None:
        for future in [*self.waiting, *self.parcels.values()]:
            future.release()


@contextmanager
def venue(threads: Whole | None, client: Client | None = None) -> Iterator[_native.Venue]:
    """Where one piece of work is done. On leaving, a cluster drops what it has not started."""
    if client is None:
        count = None if threads is None else whole("threads", threads, 1, MAX_THREADS)
        yield _native.Venue(count, None)
        return
    if threads is not None:
        raise refusal("a cluster has threads of its own", "give `threads` or `client`, not both")
    if getattr(client, "asynchronous", True) or getattr(client, "status", None) != "running":
        cure = "give a `distributed.Client` that is connected, and is not asynchronous"
        raise refusal(f"`client` cannot be {client!r}", cure)
    cluster = Cluster(client)
    try:
        yield _native.Venue(1, cluster)
    finally:
        cluster.close()
