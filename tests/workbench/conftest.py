import tomllib

import pytest
from served import serving
from workbench_page import reaches


@pytest.fixture(scope="package")
def server():
    with serving() as one:
        yield one


@pytest.fixture
def keys(examples):
    """The Malta station, as the form sends it."""
    return tomllib.loads((examples / "malta.toml").read_text(encoding="utf-8"))


@pytest.fixture
def page(browser, server):
    """The test fails on a script error, a breach of the policy, or a request to any other address."""
    faults = []
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page = context.new_page()
        page.on(
            "console", lambda one: one.type == "error" and "Failed to load" not in one.text and faults.append(one.text)
        )
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda one: one.url.startswith(server.address) or faults.append(one.url))
        page.goto(server.address)
        reaches(page, "lacking")
        yield page
    assert faults == []


@pytest.fixture
def uplink(examples, tmp_path):
    """Malta without its downlink, which takes longest."""
    (tmp_path / "uplink.toml").write_text((examples / "malta.toml").read_text().rpartition("[[links]]")[0])
    return tmp_path / "uplink.toml"
