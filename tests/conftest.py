import pytest
from support.program import Program


@pytest.fixture
def program(tmp_path):
    """The built program, working in an empty folder."""
    return Program(tmp_path)
