"""Steps on the workbench's page."""

from playwright.sync_api import expect

expect.set_options(timeout=60_000)


def reaches(page, state):
    expect(page.locator("body")).to_have_attribute("data-state", state)


def field(page, path):
    return page.locator(f"[name='station.{path}']")


def opened(page, *files):
    with page.expect_response("**/api/study"):
        page.set_input_files("#open-files", files)
    reaches(page, "study")


def listed(page):
    return page.locator("#result section:has(h2:text-is('Coordinate with')) .choice b").all_inner_texts()


def downloaded(page, kind, folder):
    with page.expect_download() as download:
        page.click(f"[data-kind={kind}]")
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def opened_folder(page, folder):
    with page.expect_response("**/api/study"):
        page.set_input_files("#open-folder", folder)
    reaches(page, "study")


def enter(boxes, value):
    """A key's value, as a user gives it to that key's boxes."""
    values = value if isinstance(value, list) else [value]
    for box, one in zip(boxes.all(), values if boxes.count() > 1 else [", ".join(map(str, values))], strict=True):
        (box.select_option if box.evaluate("box => box.tagName") == "SELECT" else box.fill)(str(one))
