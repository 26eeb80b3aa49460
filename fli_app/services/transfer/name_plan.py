"""Works out which bridge each name in a file stands for, and which names someone should be asked about."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fli_app.common.similar_names import NameIndex
from fli_app.common.text import name_key
from fli_app.exchange.readings.rows import ReadingsRow
from fli_app.records.bridges import DIFFERENT, SAME, Bridge, IdentityDecision, Logbook, SimilarBridges
from fli_app.records.ids import new_id
from fli_app.store.transaction import Transaction

# Whether a name in the file is the bridge of another name, by those two names.
NameAnswers = Mapping[tuple[str, str], bool]


class NameQuestion(NamedTuple):
    """Whether a new name in the file is a bridge that is stored, or that the file has under another name."""

    name: str
    bridge_name: str
    matching_name: str  # the name of that bridge which is like the new one. It may be a former name
    is_same: bool | None  # the answer, if there is one

    @property
    def key(self) -> tuple[str, str]:
        """The key of its answer in `NameAnswers`."""
        return self.name, self.bridge_name


class NamePlan:
    """Compares a file's names with those of the stored bridges, and with each other.

    A new name that is like a bridge's raises a question. Unless the answer is yes, it becomes a bridge of its own.
    `rows` are the file's rows, each under the name of its bridge. `stored` has the stored bridges by their `name_key`.
    `ambiguous_rows` are the first rows of each name that two stored bridges have.
    """

    def __init__(self, store: Transaction | None, rows: Sequence[ReadingsRow], answers: NameAnswers) -> None:
        first_row_by_key = _first_rows(rows)
        bridges_by_key = store.bridges_by_name() if store else {}
        self.stored = {name_key(bridge.name): bridge for bridges in bridges_by_key.values() for bridge in bridges}
        self.ambiguous_rows = [row for key, row in first_row_by_key.items() if len(bridges_by_key.get(key, ())) > 1]

        bridge_name_by_key = {}
        for key in first_row_by_key.keys() & bridges_by_key.keys():
            bridge_name = bridges_by_key[key][0].name
            if name_key(bridge_name) != key:  # the name of a bridge that was joined to this one
                bridge_name_by_key[key] = bridge_name
        new_names = [row.name for key, row in first_row_by_key.items() if key not in bridges_by_key and not row.lab]
        self._questions = _questions_about(new_names, store, answers)
        for question in self._questions:
            if question.is_same:
                bridge_name_by_key[name_key(question.name)] = question.bridge_name
        self.rows = _renamed(rows, bridge_name_by_key)

    @property
    def questions(self) -> list[NameQuestion]:
        """The questions to show. A name that is like several bridges is asked about one of them at a time."""
        open_names = set()
        shown = []
        for question in self._questions:
            if question.name not in open_names:
                shown.append(question)
            if question.is_same is None:
                open_names.add(question.name)
        return shown

    def records_of_answers(self, new_bridges: list[Bridge]) -> tuple[list[Bridge], list[IdentityDecision]]:
        """Make the records that keep the answers, so that nobody is asked again.

        A second name of a bridge is stored as a bridge with no entries, which is joined to it.
        """
        bridge_by_key = self._with(new_bridges)
        second_names = []
        decisions = []
        for question in self._questions:
            if question.is_same:
                bridge = bridge_by_key[name_key(question.bridge_name)]
                second_names.append(bridge._replace(name=question.name, id=new_id(), revision=""))
                bridge_by_key[name_key(question.name)] = second_names[-1]
        for question in self._questions:
            if question.is_same is not None:
                first = bridge_by_key[name_key(question.bridge_name)]
                second = bridge_by_key[name_key(question.name)]
                verdict = SAME if question.is_same else DIFFERENT
                decisions.append(IdentityDecision(first.id, second.id, verdict, first.name, second.name, id=new_id()))
        return second_names, decisions

    def with_similar_bridges(self, logbooks: list[Logbook], new_bridges: list[Bridge]) -> list[Logbook]:
        """Give the planned logbooks the similar bridges that they will have if the open questions stay open."""
        open_questions = [question for question in self._questions if question.is_same is None]
        if not open_questions:
            return logbooks
        bridge_by_key = self._with(new_bridges)
        logbook_by_id = {logbook.bridge.id: logbook for logbook in logbooks}
        for question in open_questions:
            new = bridge_by_key[name_key(question.name)]
            other = bridge_by_key[name_key(question.bridge_name)]
            for similar in (
                SimilarBridges(new, other, question.name, question.matching_name),
                SimilarBridges(other, new, question.matching_name, question.name),
            ):
                logbook = logbook_by_id.get(similar.bridge.id)
                if logbook:
                    logbook_by_id[similar.bridge.id] = logbook._replace(similar=(*logbook.similar, similar))
        return list(logbook_by_id.values())

    def _with(self, new_bridges: list[Bridge]) -> dict[str, Bridge]:
        return self.stored | {name_key(bridge.name): bridge for bridge in new_bridges}


def _first_rows(rows: Sequence[ReadingsRow]) -> dict[str, ReadingsRow]:
    """Find the first row of each name, by the name's key. They go by spelling first, so that each key is made once."""
    by_spelling: dict[str, ReadingsRow] = {}
    for row in rows:
        by_spelling.setdefault(row.name, row)
    by_key: dict[str, ReadingsRow] = {}
    for name, row in by_spelling.items():
        by_key.setdefault(name_key(name), row)
    return by_key


def _questions_about(new_names: list[str], store: Transaction | None, answers: NameAnswers) -> list[NameQuestion]:
    """Ask of each name whether it is a stored bridge, or one that an earlier name of the file adds. A yes ends that."""
    stored_likes = store.current.bridges_like(new_names) if store and new_names else {}
    added_names: NameIndex[None] = NameIndex()
    questions = []
    for name in new_names:
        candidates = [(like.bridge.name, like.name) for like in stored_likes.get(name, ())]
        candidates += [(added_name, added_name) for added_name, _nothing in added_names.similar_to(name)]
        of_name = [
            NameQuestion(name, bridge_name, matching_name, answers.get((name, bridge_name)))
            for bridge_name, matching_name in candidates
        ]
        same = next((question for question in of_name if question.is_same), None)
        if same:
            questions += [*(question for question in of_name if question.is_same is False), same]
        else:
            questions += of_name
            added_names.add(name, None)
    return questions


def _renamed(rows: Sequence[ReadingsRow], bridge_name_by_key: dict[str, str]) -> list[ReadingsRow]:
    if not bridge_name_by_key:
        return list(rows)
    return [row._replace(name=bridge_name_by_key.get(name_key(row.name), row.name)) for row in rows]
