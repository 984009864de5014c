"""A subset is a row of 64-bit words, with one bit for each item."""

import numpy as np

from dynsub.compiled import step
from dynsub.compiled.instructions import popcount, unpack

Subset = np.ndarray
Items = np.ndarray  # numbers of items, of type uint32
ONE = np.uint64(1)


def items_of(subset: Subset, size: int) -> np.ndarray:
    """The items of a subset of `size` items, in ascending order."""
    bits = np.unpackbits(subset.view(np.uint8), count=size, bitorder="little")
    return bits.nonzero()[0].astype(np.uint32)


@step
def has(subset: Subset, item: int) -> bool:
    return subset[np.uint32(item >> 6)] >> np.uint64(item & 63) & ONE != 0


@step
def has_any(subset: Subset, items: Items) -> bool:
    found = False
    for item in items:
        found |= has(subset, item)
    return found


@step
def toggle(subset: Subset, item: int) -> None:
    subset[np.uint32(item >> 6)] ^= ONE << np.uint64(item & 63)


@step
def toggle_all(subset: Subset, items: Items) -> None:
    for i in range(len(items)):
        toggle(subset, items[i])


@step
def copy(source: np.ndarray, target: np.ndarray) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@step
def same(first: np.ndarray, second: np.ndarray, words: int) -> bool:
    difference = np.uint64(0)
    for i in range(words):
        difference |= first[i] ^ second[i]
    return difference == 0


@step
def list_items(subset: Subset, words: int, items: Items) -> int:
    """Write the subset's items into `items`, with room for `OVERRUN` more, and count them."""
    count = 0
    for i in range(words):
        word, at = subset[i], count
        count += popcount(word)
        while True:
            word, written = unpack(items, at, 64 * i, word)
            at += written
            if not word:
                break
    return count


@step
def list_flipped(subset: Subset, flips: Items, words: int, items: Items) -> int:
    """Like `list_items`, for the subset as it would be with the items `flips` flipped."""
    toggle_all(subset, flips)
    count = list_items(subset, words, items)
    toggle_all(subset, flips)
    return count
