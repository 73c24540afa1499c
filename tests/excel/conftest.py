import pytest

from tests.support.vba import Excel, Python


@pytest.fixture(scope="session")
def python(tmp_path_factory):
    server = Python(tmp_path_factory.mktemp("home"))
    yield server
    server.close()


@pytest.fixture
def excel(python):
    return Excel(python)
