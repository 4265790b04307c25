import tomllib

import pytest
from served import serving


@pytest.fixture(scope="package")
def server():
    with serving() as one:
        yield one


@pytest.fixture
def keys(examples):
    """The Malta station, as the form sends it."""
    return tomllib.loads((examples / "malta.toml").read_text(encoding="utf-8"))
