"""Screenshots of pages, and pictures small enough to keep in the repository."""

import shutil
from pathlib import Path

from PIL import Image


def shrink(picture: Path) -> None:
    with Image.open(picture) as image:
        image.convert("RGB").save(picture, optimize=True)


def screenshot(page: Path, picture: Path, width: int = 1280, height: int = 860) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-quic"])
        tab = browser.new_context(offline=True, viewport={"width": width, "height": height}).new_page()
        tab.goto(page.resolve().as_uri())
        tab.wait_for_timeout(800)
        tab.screenshot(path=picture)
    shrink(picture)
