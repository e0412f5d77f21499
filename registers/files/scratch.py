"""What a long table needs kept whole, in temporary files or a few bytes a row, so that memory does not grow with it."""

import hashlib
import pickle
import sqlite3
import tempfile
import weakref
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice
from struct import Struct
from typing import IO, Any, Generic, TypeVar

T = TypeVar("T")

PIECE = 10_000  # about how many rows of a long table are in memory at once

_eight_bytes = Struct("q").pack


class Packing(Generic[T]):
    """Turns items into what `pickle` can write, and back."""

    def join(self, runs: Sequence[Sequence[T]]) -> Sequence[T]:
        return list(chain.from_iterable(runs))

    def pack(self, items: Any) -> Any:
        """What `join` gave."""
        return items

    def unpack(self, packed: Any) -> Sequence[T]:
        return packed


class _Singles(list[T]):
    """Items that were added one after the other."""


class Shelves(Generic[T]):
    """Items that arrive in any order, and are read back shelf by shelf. Past one piece they are on disk."""

    def __init__(self, packing: Packing[T] | None = None) -> None:
        self._packing = packing or Packing()
        self._waiting: dict[Any, list[Sequence[T]]] = defaultdict(list)
        self._offsets: dict[Any, array[int]] = {}
        self._file: IO[bytes] | None = None
        self._count = self._written = 0

    def __len__(self) -> int:
        return self._count

    def add(self, shelf: Hashable, item: T) -> None:
        runs = self._waiting[shelf]
        if runs and type(last := runs[-1]) is _Singles:
            last.append(item)
        else:
            runs.append(_Singles([item]))
        self._count += 1
        if self._count - self._written >= PIECE:
            self.flush()

    def extend(self, shelf: Hashable, items: Sequence[T]) -> None:
        """The shelf keeps `items` itself, so leave it as it is."""
        if items:
            self._waiting[shelf].append(items)
            self._count += len(items)
        if self._count - self._written >= PIECE:
            self.flush()

    def flush(self) -> None:
        if self._file is None:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._file.close)
        self._file.seek(0, 2)
        for shelf, runs in self._waiting.items():
            self._offsets.setdefault(shelf, array("q")).append(self._file.tell())
            pickle.dump(self._packing.pack(self._packing.join(runs)), self._file, pickle.HIGHEST_PROTOCOL)
        self._waiting.clear()
        self._written = self._count

    def names(self) -> list[Any]:
        """In the order in which they were first used."""
        return list(dict.fromkeys(chain(self._offsets, self._waiting)))

    def read(self, shelf: Hashable) -> Iterator[T]:
        """In the order of arrival. What comes from the disk is a copy: changing it changes nothing here."""
        return chain.from_iterable(self._runs(shelf))

    def _runs(self, shelf: Hashable) -> Iterator[Sequence[T]]:
        return chain(map(self._load, self._offsets.get(shelf, ())), self._waiting.get(shelf, ()))

    def _load(self, offset: int) -> Sequence[T]:
        assert self._file
        self._file.seek(offset)
        return self._packing.unpack(pickle.load(self._file))

    def pieces(self, shelves: Iterable[Hashable] | None = None) -> Iterator[Any]:
        """Whole shelves, as many at a time as make a piece: a list, unless the packing joins them otherwise."""
        runs: list[Sequence[T]] = []
        for shelf in self.names() if shelves is None else shelves:
            runs += self._runs(shelf)
            if sum(map(len, runs)) >= PIECE:
                piece, runs = self._packing.join(runs), []
                yield piece
        if runs:
            yield self._packing.join(runs)


class Spool(Sequence[T]):
    """Reads like a list: first the items that are `held` in memory, then those on the `shelves`."""

    def __init__(self, held: Iterable[T] = (), packing: Packing[T] | None = None) -> None:
        self.held, self.shelves = list(held), Shelves(packing)

    def __len__(self) -> int:
        return len(self.held) + len(self.shelves)

    def __iter__(self) -> Iterator[T]:
        return chain(self.held, chain.from_iterable(self.shelves.pieces()))

    def __getitem__(self, index: Any) -> Any:
        if not self.shelves:
            return self.held[index]
        at = range(len(self))[index]
        if isinstance(at, int):
            return next(islice(self, at, None))
        return list(islice(self, at.start, at.stop, at.step)) if at.step > 0 else list(self)[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, list | Spool) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"{self.held!r} and {len(self.shelves)} more"


class Marks:
    """A set of hashes, in a tenth of the memory that `set` takes."""

    def __init__(self) -> None:
        self._buckets: dict[int, bytearray] = defaultdict(bytearray)

    def __bool__(self) -> bool:
        return bool(self._buckets)

    def __contains__(self, mark: int) -> bool:
        return _holds(self._buckets.get(mark % 16_381, b""), _eight_bytes(mark))

    def add(self, mark: int) -> bool:
        """True if it is new."""
        bucket, packed = self._buckets[mark % 16_381], _eight_bytes(mark)
        if packed in bucket and _holds(bucket, packed):
            return False
        bucket += packed
        return True


def _holds(bucket: bytes | bytearray, packed: bytes) -> bool:
    """The same bytes may also lie across two marks."""
    at = bucket.find(packed)
    while at > 0 and at % 8:
        at = bucket.find(packed, at + 1)
    return at >= 0


class Firsts(Generic[T]):
    """The first value given for each key. The keys are told apart by their `repr`, and the older ones are on disk."""

    def __init__(self) -> None:
        self._recent: dict[Hashable, T] = {}
        self._marks = Marks()
        self._older: sqlite3.Connection | None = None
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def setdefault(self, key: Hashable, value: T) -> T:
        if key in self._recent:
            return self._recent[key]
        if not self._marks.add(hash(key)) and self._older:
            for (stored,) in self._older.execute("SELECT value FROM firsts WHERE key = ?", [repr(key)]):
                return pickle.loads(stored)
        if len(self._recent) >= 5 * PIECE:
            self._flush()
        self._recent[key], self._count = value, self._count + 1
        return value

    def _flush(self) -> None:
        if self._older is None:
            self._older = sqlite3.connect("", check_same_thread=False)  # no name: a temporary file
            weakref.finalize(self, self._older.close)
            self._older.execute("CREATE TABLE firsts (key TEXT PRIMARY KEY, value BLOB) WITHOUT ROWID")
        rows = sorted((repr(key), pickle.dumps(value)) for key, value in self._recent.items())
        self._older.executemany("INSERT INTO firsts VALUES (?, ?)", rows)
        self._recent.clear()


def digest_in_any_order(texts: Iterable[str]) -> str:
    """To tell whether two long lists are the same, without sorting either."""
    total = sum(int.from_bytes(hashlib.sha256(text.encode()).digest()) for text in texts)
    return hashlib.sha256(str(total).encode()).hexdigest()
