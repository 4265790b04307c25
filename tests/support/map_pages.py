"""Reading a map as a user sees it: by its pixels, its labels and what the pointer finds."""

import itertools

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def pixel_of(page, latitude, longitude):
    x, y = page.evaluate(
        "place => { const {x, y} = geocoord.map.latLngToContainerPoint(place); return [x, y]; }", [latitude, longitude]
    )
    frame = page.locator(".folium-map").bounding_box()
    return frame["x"] + x, frame["y"] + y


def tip_at(page, latitude, longitude):
    page.mouse.move(*pixel_of(page, latitude, longitude))
    return page.locator(".tip").text_content()


def painted(page, colour, tolerance=12):
    """How many pixels of the map have a colour, and their box as shares of the map's frame."""
    return page.evaluate(
        """([wanted, tolerance]) => {
            const {canvas, view: {margin, width, height}} = geocoord.painter;
            const {data} = canvas.getContext("2d").getImageData(margin, margin, width, height);
            const found = {count: 0, left: 1, right: 0, top: 1, bottom: 0};
            for (let i = 0; i < width * height; i++) {
                if (wanted.some((level, band) => Math.abs(data[4 * i + band] - level) > tolerance)) continue;
                const x = i % width / width, y = i / width / height;
                found.count++;
                found.left = Math.min(found.left, x), found.right = Math.max(found.right, x);
                found.top = Math.min(found.top, y), found.bottom = Math.max(found.bottom, y);
            }
            return found;
        }""",
        [list(bytes.fromhex(colour[1:])), tolerance],
    )


def labels(page):
    """The texts on the map, none of which may hide another or be cut off."""
    placed = page.evaluate("geocoord.painter.labels")
    frame = page.locator(".folium-map").bounding_box()
    for left, top, right, bottom in (label["box"] for label in placed):
        assert left >= 0 and top >= 0 and right <= frame["width"] and bottom <= frame["height"]
    for first, second in itertools.combinations(placed, 2):
        a, b = first["box"], second["box"]
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (first, second)
    return [label["text"] for label in placed]
