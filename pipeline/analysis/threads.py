"""Work for two cores. It suits only what spends its time in large arrays, or waits for OpenSees."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def in_two(function: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
    """Like `map`. The caller's thread takes the later half, since its memory is already mapped."""
    half = len(items) // 2
    with ThreadPoolExecutor(1) as thread:
        earlier = [thread.submit(function, item) for item in items[:half]]
        try:
            later = [function(item) for item in items[half:]]
        except BaseException:
            thread.shutdown(cancel_futures=True)
            raise
    return [future.result() for future in earlier] + later
