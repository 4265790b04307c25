"""The workbench with the Malta example, and the margins of Libya."""

import shutil
import sys
from pathlib import Path

from pictures._shots import shrink


def make(maps: Path) -> None:
    from playwright.sync_api import sync_playwright

    sys.path.insert(0, str(maps.parent / "tests" / "support"))
    from served import serving

    with serving(maps.parent / "examples" / "malta.toml") as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-quic"])
        tab = browser.new_page(viewport={"width": 1280, "height": 720})
        tab.goto(server.address)
        tab.wait_for_selector("body[data-state=study]")
        tab.click("#symbol-LBY")
        tab.wait_for_selector(".margin", timeout=120_000)
        tab.screenshot(path=maps / "workbench.png")
    shrink(maps / "workbench.png")
