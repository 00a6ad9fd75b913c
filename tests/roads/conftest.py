import pytest

from tests.roads.days import MatrixCommand


@pytest.fixture
def matrix(tmp_path, capsys):
    return MatrixCommand(tmp_path, capsys)
