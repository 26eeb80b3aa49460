import gc
import weakref

from fli_app.common.lasting_objects import making_lasting_objects


class Node:
    def __init__(self):
        self.itself = self


def test_lasting_objects_skip_the_young_generations_and_can_still_be_collected():
    with making_lasting_objects():
        assert not gc.isenabled()
        node = Node()
    assert gc.isenabled()
    assert any(each is node for each in gc.get_objects(generation=2))
    reference = weakref.ref(node)
    del node
    gc.collect()
    assert reference() is None
