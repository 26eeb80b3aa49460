import pytest

from tests.support.laptops import laptop_maker


@pytest.fixture
def laptop(tmp_path):
    return laptop_maker(tmp_path)
