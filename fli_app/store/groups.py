"""Groups the ids that stand for the same thing, such as one bridge that was entered on two laptops."""

from collections.abc import Callable, Iterable, Sequence

from fli_app.records.bridges import APART, SAME, Link


class IdGroups:
    """Groups of ids, as a union-find structure. It is false while no two ids have been joined.

    A group's id is the least of its members' ids, unless another is put first. So every database names it alike.
    """

    def __init__(self, joined: Iterable[tuple[str, str]] = ()) -> None:
        self._parent: dict[str, str] = {}
        for first, second in joined:
            self.join(first, second)

    def __bool__(self) -> bool:
        return bool(self._parent)

    def of(self, member: str) -> str:
        """Return the id of this member's group. An id that was never joined is a group by itself."""
        while member in self._parent:
            member = self._parent[member]
        return member

    def join(self, first: str, second: str) -> None:
        """Make one group of the groups of these two ids."""
        lesser, greater = sorted((self.of(first), self.of(second)))
        if lesser != greater:
            self._parent[greater] = lesser

    def put_first(self, member: str) -> None:
        """Make this member's id the id of its group."""
        group_id = self.of(member)
        if group_id != member:
            del self._parent[member]
            self._parent[group_id] = member

    def of_ends(self, link: Link) -> frozenset[str]:
        """Return the groups at the two ends of a link: only one, if both ends are in it."""
        return frozenset((self.of(link.first), self.of(link.second)))


def groups_from_links(
    links: Sequence[Link], is_strong: Callable[[str, str], bool] = lambda first, second: True
) -> IdGroups:
    """Group ids by the links that say SAME, but never so that two records which are APART become one.

    For example, one laptop has two equal services A and B, which are APART, and another has one, C. Both A and B are
    the SAME as C, but only one of those links can count. Where a link has to give way, those for which `is_strong` is
    false go first.
    """
    same = sorted((link.first, link.second) for link in links if link.verdict == SAME)
    all_joined = IdGroups(same)
    violated = [
        link for link in links if link.verdict == APART and all_joined.of(link.first) == all_joined.of(link.second)
    ]
    if not violated:
        return all_joined

    # Start again, strong links first, and skip each link that would bring together two records which are APART.
    groups_to_split = {all_joined.of(link.first) for link in violated}
    groups = IdGroups()
    for first, second in sorted(same, key=lambda ends: not is_strong(*ends)):
        if all_joined.of(first) in groups_to_split:
            would_join = {groups.of(first), groups.of(second)}
            if any(groups.of_ends(link) == would_join for link in violated):
                continue
        groups.join(first, second)
    return groups
