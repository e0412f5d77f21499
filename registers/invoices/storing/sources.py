"""A job's members by their place in it, so that each worker reads only its own. The places asked for never go back."""

import copy
from collections.abc import Generator, Iterator
from itertools import islice

from registers.files.store import path_of
from registers.invoices.reading.contents import Reading, read
from registers.invoices.reading.members import Member, members
from registers.invoices.storing import staging
from registers.invoices.storing.batches import Found
from registers.invoices.storing.models import ImportJob
from registers.messages import Message, Unreadable, gettext_noop

_BYTES_A_SHARE = 100  # a long period makes a small file heavy


def found_of(member: Member, name: str) -> Found:
    reading = read(member, name)
    size = len(member.content) + _BYTES_A_SHARE * sum(document.line_months for document in reading.documents)
    return Found(member.name or name, member.location, reading, size, member.progress)


class Archive:
    """Passing over a member costs only its unpacking, which alone tells if it is an archive with more inside."""

    def __init__(self, job: ImportJob) -> None:
        self._name, self._path = job.name, path_of(job.file.sha256)
        self._members, self._place, self._lost = self._walk(), 0, False
        self.at_hand = self._path.is_file()

    def pass_to(self, place: int) -> None:
        for _member in islice(self._members, max(place - self._place, 0)):
            pass

    def between(self, start: int, stop: int) -> Iterator[Found]:
        self.pass_to(start)
        for member in islice(self._members, stop - start):
            yield found_of(member, self._name)
        if self._lost:
            self._lost = False
            message = Message(gettext_noop("Il file conservato manca o è danneggiato: importalo di nuovo."))
            yield Found(self._name, "", Reading("error", message=message), 0, 1)

    def close(self) -> None:
        self._members.close()

    def _walk(self) -> Generator[Member, None, None]:
        try:
            with self._path.open("rb") as stream:
                for member in members(stream):
                    self._place += 1
                    yield member
        except (FileNotFoundError, Unreadable):
            self._lost = True


class Table:
    """The documents of a billing table, which wait in the database."""

    at_hand = True

    def __init__(self, job: ImportJob) -> None:
        self._job = copy.copy(job)

    def pass_to(self, place: int) -> None:
        self._job.done = place

    def between(self, start: int, stop: int) -> Iterator[Found]:
        self.pass_to(start)
        return islice(staging.found_in(self._job), stop - start)

    def close(self) -> None:
        pass


def source_of(job: ImportJob) -> Archive | Table:
    return Table(job) if job.staged else Archive(job)
