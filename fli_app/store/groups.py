"""Which ids stand for the same thing."""

from collections.abc import Iterable


class Groups:
    """A union-find structure. A group goes by the least of its ids, so every database names it alike."""

    def __init__(self, joined: Iterable[tuple[str, str]] = ()) -> None:
        self._parent: dict[str, str] = {}
        for one, other in joined:
            self.join(one, other)

    def __bool__(self) -> bool:
        return bool(self._parent)

    def of(self, member: str) -> str:
        while member in self._parent:
            member = self._parent[member]
        return member

    def join(self, one: str, other: str) -> bool:
        """Whether they were apart."""
        first, second = sorted((self.of(one), self.of(other)))
        if first != second:
            self._parent[second] = first
        return first != second
