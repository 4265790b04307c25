// One canvas for everything: Leaflet's own vector layers are too slow for a hundred thousand points.

// Turns map kilometres into pixels of the map's frame. The canvas reaches `margin` beyond it, for dragging.
function viewOf(map) {
  const scale = map.options.crs.scale(map.getZoom()) / 40075, corner = map.getPixelBounds().min;
  const { x: width, y: height } = map.getSize(), margin = 150;
  const x = (km) => km * scale - corner.x, y = (km) => -km * scale - corner.y;
  return {
    scale, width, height, margin, corner, x, y,
    km: (px, py) => [(px + corner.x) / scale, -(py + corner.y) / scale],
    shows: (px, py) => px >= 0 && py >= 0 && px <= width && py <= height,
    meets: (line) => x(line.east) > -margin && x(line.west) < width + margin
      && y(line.south) > -margin && y(line.north) < height + margin,
  };
}

// Parallels and meridians at round steps that suit the view.
function graticule(page, view) {
  const { projection } = page, reachKm = page.data.plane?.drawn_km ?? Infinity, places = [];
  for (let i = 0; i < 81; i++) {
    const [x, y] = view.km(view.width * (i % 9) / 8, view.height * floor(i / 9) / 8), share = min(1, reachKm / hypot(x, y));
    places.push(projection.unproject(x * share, y * share));
  }
  const middle = places[40][0], longitudes = places.map(([deg]) => projection === WORLD ? deg : middle + wrapped(deg - middle));
  let [west, east] = [min(...longitudes), max(...longitudes)];
  let [south, north] = [min, max].map((end) => max(-90, min(90, end(...places.map((place) => place[1])))));
  if (projection === WORLD) [west, east] = [max(west, -180), min(east, 180)];
  else for (const pole of [-90, 90]) {
    const [x, y] = projection.project(0, pole);
    if (!view.shows(view.x(x), view.y(y)) || hypot(x, y) > reachKm) continue;
    [west, east, south, north] = [-180, 179, min(south, pole), max(north, pole)];
  }
  const step = (span) => [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15].find((deg) => span / deg < 8) ?? 30;
  const between = (from, to, limit) => Array.from({ length: 181 }, (_, i) =>
    max(-limit, min(limit, from + (to - from) * (i / 150 - 0.1))));
  const lines = [], add = (lonlat, text) => {
    const line = makeLine(projected(lonlat.flat(), projection), false, new Set()), { xy } = line;
    for (let i = 2; i < xy.length; i += 2) if (hypot(xy[i], xy[i + 1]) > 1.4 * reachKm) line.seams.add(i).add(i + 2);
    lines.push({ ...line, text, parallel: lonlat[0][1] === lonlat[180][1] });
  };
  for (let deg = step(north - south), n = ceil(south / deg); n * deg <= north; n++) {
    if (abs(n * deg) < 90) add(between(west, east, 540).map((lon) => [lon, n * deg]), degreesText(n * deg, "NS"));
  }
  for (let deg = step(east - west), n = ceil(west / deg); n * deg <= east; n++) {
    add(between(south, north, 90).map((lat) => [n * deg, lat]), degreesText(wrapped(n * deg), "EW"));
  }
  return lines;
}

const Painter = L.Layer.extend({
  initialize(page) {
    this.page = page;
  },

  onAdd(map) {
    this.canvas = L.DomUtil.create("canvas", "painting", map.getPane("tilePane"));
    map.on("moveend", this.paint, this).on("zoom", this.follow, this);
  },

  // While fingers pinch, the last painting is stretched.
  follow() {
    if (!this.view) return;
    const { corner, margin, scale } = this.view, stretch = viewOf(this._map).scale / scale;
    const at = corner.subtract([margin, margin]).multiplyBy(stretch).subtract(this._map.getPixelOrigin());
    L.DomUtil.setTransform(this.canvas, at, stretch);
  },

  clip(pen) {
    const { view } = this, { plane } = this.page.data, half = 90 * KM_PER_DEG;
    pen.beginPath();
    if (plane) pen.arc(view.x(0), view.y(0), plane.drawn_km * view.scale, 0, 7);
    else pen.rect(view.x(-2 * half), view.y(half), 4 * half * view.scale, 2 * half * view.scale);
    pen.clip();
  },

  paint() {
    const { page, canvas } = this, view = this.view = viewOf(this._map), { margin } = view, ratio = min(devicePixelRatio, 2);
    if (!view.width || !view.height) return;
    const width = view.width + 2 * margin, height = view.height + 2 * margin, pen = canvas.getContext("2d");
    Object.assign(canvas, { width: round(width * ratio), height: round(height * ratio) });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    this.follow();
    pen.setTransform(ratio, 0, 0, ratio, margin * ratio, margin * ratio);
    pen.save();
    this.clip(pen);
    const { colours } = page.data;
    pen.fillStyle = colours.sea;
    pen.fillRect(-margin, -margin, width, height);
    const border = { colour: colours.border, width_px: 0.7 }, layers = page.layers.filter((layer) => layer.shown);
    const disputed = page.land.filter((_, number) => page.data.territories[number].disputed), grid = graticule(page, view);
    drawShapes(pen, view, page.land, { ...border, fill: colours.land });
    drawSpecks(pen, view, page.land, colours.border, view.scale < 0.1 ? 0.6 : 1);
    for (const layer of layers) if (layer.kind === "territories") layer.draw(pen, view);
    drawShapes(pen, view, disputed, { fill: colours.border, fill_opacity: 0.55, hatched: true });
    drawShapes(pen, view, page.lakes, { ...border, fill: colours.sea });
    drawShapes(pen, view, [grid], { colour: "rgba(70, 100, 130, 0.2)", width_px: 0.7 });
    for (const layer of layers) if (layer.kind !== "territories") layer.draw(pen, view);
    pen.restore();
    this.label(pen, layers, grid);
    page.showScale(view.scale);
  },

  label(pen, layers, grid) {
    const { page, view } = this, frame = this._map.getContainer(), { left, top } = frame.getBoundingClientRect();
    const controls = [...frame.querySelectorAll(".leaflet-control")].map((control) => control.getBoundingClientRect());
    const labels = new Labels(pen, view, controls.map((box) => [box.left - left, box.top - top, box.right - left, box.bottom - top]));
    const stressed = new Set(layers.flatMap((layer) => layer.ids ?? []));
    const { depths, ownerAt } = interiors(page.land, view, (other) => this.clip(other));
    const bySize = page.data.territories.map((territory, number) => ({ ...territory, number }))
      .sort((a, b) => depths[b.number].length - depths[a.number].length);
    const crowded = view.width * view.height < 33000 * bySize.filter(({ id, number }) => stressed.has(id) && depths[number].length).length;
    const name = (one) => labels.territory(one, page.land[one.number], depths[one.number], stressed.has(one.id), crowded,
      (x, y) => [-1, one.number].includes(ownerAt(x, y)));
    labels.points(layers.filter((layer) => layer.kind === "points").reverse());
    bySize.filter(({ id }) => stressed.has(id)).reverse().sort((a, b) => a.disputed - b.disputed).forEach(name);
    for (const layer of layers) if (layer.kind === "shapes" && layer.labels) labels.outlines(layer);
    // A small disputed area is hatched, and named only when the view is close.
    bySize.filter(({ id, name, disputed, number }) => !stressed.has(id) && (!disputed || view.scale > 1.5 || depths[number].length > 60)
      && !labels.placed.some(({ text }) => text === name)).forEach(name);
    if (!crowded) labels.towns(page.data.towns);
    for (const { xy, text, parallel } of grid) {
      const spots = [];
      for (let i = 0; i < xy.length; i += 2) {
        const x = view.x(xy[i]), y = view.y(xy[i + 1]);
        if (view.shows(x, y) && page.covers(xy[i], xy[i + 1])) spots.push([x, y]);
      }
      const fromEdge = ([x, y]) => parallel ? x : min(y + 20, view.height - y + 60, x + 40, view.width - x + 40);
      labels.put(text, spots.sort((a, b) => fromEdge(a) - fromEdge(b)).slice(0, 16), { size: 10, colour: "#56748c", halo: 1 });
    }
    this.labels = labels.placed;
  },
});
