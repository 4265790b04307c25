// Labels are placed anew for each view, the most needed first, each where it hides no other.

const FONT = 'system-ui, "Segoe UI", Roboto, "DejaVu Sans", sans-serif';

const shortened = (text) => [...text].length > 32 ? [...text].slice(0, 31).join("") + "…" : text;
const withSymbol = (name, symbol) => symbol && symbol !== name ? `${name} (${symbol})` : name;

class Labels {
  // `reserved` holds the boxes of the controls, as left, top, right and bottom.
  constructor(pen, view, reserved) {
    Object.assign(this, { pen, view, reserved, placed: [] });
  }

  font({ size = 12, bold = false }) {
    this.pen.font = `${bold ? 600 : 400} ${size}px ${FONT}`;
    return size;
  }

  isFree(box) {
    const meets = (other) => box[0] < other[2] && box[2] > other[0] && box[1] < other[3] && box[3] > other[1];
    if (box[0] < 0 || box[1] < 0 || box[2] > this.view.width || box[3] > this.view.height) return false;
    return !this.reserved.some(meets) && !this.placed.some((other) => meets(other.box));
  }

  // At the first free spot. A spot is x, y and the side of it on which the text lies, as steps of -1, 0 or 1.
  put(text, spots, look) {
    const { pen } = this, size = this.font(look), gap = look.gap ?? 4;
    const halfWidth = pen.measureText(text).width / 2 + 2, halfHeight = size / 2 + 2;
    for (const [atX, atY, right = 0, down = 0] of spots) {
      const x = atX + right * (halfWidth + gap), y = atY + down * (halfHeight + gap);
      const box = [x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight];
      if (!this.isFree(box)) continue;
      Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round", lineWidth: look.halo ?? 3 });
      Object.assign(pen, { strokeStyle: "rgba(255, 255, 255, 0.85)", fillStyle: look.colour });
      pen.strokeText(text, x, y);
      pen.fillText(text, x, y);
      return this.placed.push({ text, box });
    }
    return 0;
  }

  static around(x, y) {
    return [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [1, -1], [-1, 1], [-1, -1]].map((side) => [x, y, ...side]);
  }

  points(layers) {
    const { view } = this, seen = [];
    for (const layer of layers) {
      for (let i = 0, { xy } = layer; i < xy.length && seen.length <= 400; i += 2) {
        const x = view.x(xy[i]), y = view.y(xy[i + 1]);
        if (view.shows(x, y)) seen.push({ x, y, gap: layer.style.size_px * 0.6, text: layer.labels?.[i / 2] });
      }
    }
    // In a crowd nobody could tell which marker a label names.
    if (seen.length > 400) return;
    for (const { x, y, gap } of seen) this.reserved.push([x - gap, y - gap, x + gap, y + gap]);
    for (const { x, y, gap, text } of seen) {
      if (text) this.put(shortened(text), Labels.around(x, y), { bold: true, size: 13, colour: "#111", gap: gap + 1 });
    }
  }

  // A few, far apart, each only where its dot and its name hide nothing.
  towns(towns) {
    const { pen, view } = this, named = [];
    for (const [name, eastKm, northKm] of towns) {
      const x = view.x(eastKm), y = view.y(northKm), dot = [x - 3, y - 3, x + 3, y + 3];
      if (named.length === 16) break;
      if (!view.shows(x, y) || named.some((other) => hypot(other.x - x, other.y - y) < 90) || !this.isFree(dot)) continue;
      if (!this.put(name, Labels.around(x, y).slice(0, 4), { size: 10.5, colour: "#33373b", gap: 3 })) continue;
      pen.fillRect(x - 1.5, y - 1.5, 3, 3);
      this.reserved.push(dot);
      named.push({ x, y });
    }
  }

  outlines(layer) {
    const { view } = this;
    layer.labels.forEach((text, number) => {
      const line = layer.shapes[number].reduce((a, b) => a.size > b.size ? a : b, { size: 0 });
      if (!text || line.size * view.scale < 40 || !view.meets(line)) return;
      const count = line.xy.length / 2, spots = [];
      for (let step = 0; step < 36; step++) {
        const i = 2 * floor(count * ((0.3 + step / 36) % 1));
        spots.push([view.x(line.xy[i]), view.y(line.xy[i + 1])]);
      }
      this.put(shortened(text), spots, { size: 11, bold: true, colour: layer.style.colour ?? "#111", halo: 5 });
    });
  }

  // `depths` holds a territory's visible spots, the farthest from its edge first. `isOpen` says where no other land is.
  territory({ name, parties, disputed }, shape, depths, stressed, crowded, isOpen) {
    const { view } = this, look = stressed ? { size: 13, bold: true, colour: "#3d2a00" } : { colour: "#62666b" };
    // A symbol after the name of a disputed area would read as a claim.
    const symbol = stressed && !disputed && parties[0], text = withSymbol(shortened(name), symbol);
    const roomy = depths.length * CELL_PX ** 2 > 130 * text.length, inside = depths.length > 6 ? depths.slice(0, 400) : [];
    if (roomy && this.put(text, inside, look)) return;
    const parts = shape.filter((line) => view.shows(view.x(line.middle[0]), view.y(line.middle[1])));
    const part = parts.reduce((a, b) => a.size > b.size ? a : b, parts[0]);
    const spot = depths[0] ?? (part && [view.x(part.middle[0]), view.y(part.middle[1])]);
    if (!spot) return;
    // Beside its land, a label would seem to name a neighbour, so there it may stand only over the sea.
    const beside = Labels.around(...spot).filter(([x, y, right, down]) => isOpen(x + 14 * right, y + 11 * down));
    const spots = [...(inside.length ? inside : depths), ...beside];
    if (stressed) {
      if (!crowded && this.put(text, [...inside, ...beside], look)) return;
      if (symbol) this.put(symbol, spots, look) || this.put(symbol, [...spots, spot], { ...look, size: 10 });
    } else if (part && view.scale >= 0.12) {
      this.put(text, [...inside.slice(0, 1), ...beside], { ...look, size: 10.5 });
    }
  }
}

const CELL_PX = 5;

// Paints each territory in a colour that spells its number, on a coarse canvas, and measures inwards from the edges.
function interiors(land, view, clip) {
  const width = ceil(view.width / CELL_PX), height = ceil(view.height / CELL_PX);
  const pen = canvasOf(width, height).getContext("2d", { willReadFrequently: true });
  const check = (number) => (number * number * 73 + number * 151) % 251;
  pen.scale(1 / CELL_PX, 1 / CELL_PX);
  clip(pen);
  land.forEach((shape, number) => {
    drawShapes(pen, view, [shape], { fill: `rgb(${number >> 8}, ${number & 255}, ${check(number)})` });
  });
  const pixels = pen.getImageData(0, 0, width, height).data;
  const owner = new Int32Array(width * height).map((_, i) => {
    const number = pixels[4 * i] << 8 | pixels[4 * i + 1];
    return pixels[4 * i + 3] === 255 && pixels[4 * i + 2] === check(number) && number < land.length ? number : -1;
  });
  const depth = new Float32Array(owner.length).fill(Infinity), found = land.map(() => []);
  for (const way of [1, -1]) {
    for (let n = 0; n < owner.length; n++) {
      const i = way > 0 ? n : owner.length - 1 - n, from = (j) => owner[j] === owner[i] ? depth[j] : 0;
      // Text is wide, so room to the side counts for less.
      depth[i] = min(depth[i], (n % width ? from(i - way) : 0) + 0.5, from(i - way * width) + 1);
    }
  }
  owner.forEach((number, i) => number >= 0 && found[number].push(i));
  const depths = found.map((cells) => cells.sort((a, b) => depth[b] - depth[a])
    .map((i) => [(i % width + 0.5) * CELL_PX, (floor(i / width) + 0.5) * CELL_PX]));
  return { depths, ownerAt: (x, y) => owner[floor(y / CELL_PX) * width + floor(x / CELL_PX)] ?? -1 };
}
