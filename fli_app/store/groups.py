"""Which ids stand for the same thing."""

from collections.abc import Callable, Iterable, Sequence

from fli_app.records.bridges import APART, SAME, Link


class IdGroups:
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

    def join(self, one: str, other: str) -> None:
        first, second = sorted((self.of(one), self.of(other)))
        if first != second:
            self._parent[second] = first


def grouped(links: Sequence[Link], is_strong: Callable[[str, str], bool] = lambda one, other: True) -> IdGroups:
    """By the links that say SAME, but never so that two records which are APART become one.

    Where a link has to give way, it is first one that is not strong.
    """
    same = sorted(link[:2] for link in links if link.verdict == SAME)
    chained = IdGroups(same)
    apart = [link for link in links if link.verdict == APART and chained.of(link.first) == chained.of(link.second)]
    if not apart:
        return chained
    groups, troubled = IdGroups(), {chained.of(link.first) for link in apart}
    for one, other in sorted(same, key=lambda ends: not is_strong(*ends)):
        ends = {groups.of(one), groups.of(other)}
        if chained.of(one) not in troubled or all(set(map(groups.of, link[:2])) != ends for link in apart):
            groups.join(one, other)
    return groups
