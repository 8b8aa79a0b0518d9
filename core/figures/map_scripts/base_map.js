/* Draws the outlines and names that core/figures/base_map.py sends. */

const [TOWN, COUNTY, STATE, COUNTRY] = [0, 1, 2, 3];
const BORDER_WIDTHS = { counties: 0.7, states: 1, countries: 1.3 };
const COUNTIES_FROM_ZOOM = 6.5, LOCATOR_FROM_ZOOM = 7;
const PIXELS_FOR_A_TOWN = 13000;
/* An area is named while it is between these many pixels wide. */
const NAMED_WIDTHS = { [COUNTY]: [80, 900], [STATE]: [42, 700], [COUNTRY]: [55, 520] };
let levels = [], places = [];

function decoded(steps, step) {
  const points = new Float64Array(steps.length);
  for (let at = 0, lon = 0, lat = 0; at < steps.length; at += 2) {
    points[at] = worldX((lon += steps[at]) * step);
    points[at + 1] = worldY((lat += steps[at + 1]) * step);
  }
  return points;
}

function loadAtlas([outlines, [names, kinds, sizes, homes, steps], homeNames]) {
  levels = outlines.map(([[south, west, north, east], step, kinds]) => ({
    box: pathOf([worldX(west), worldY(north), worldX(east), worldY(south)]),
    kinds: kinds.map(([kind, paths]) => [kind, paths.map(path => pathOf(decoded(path, step)))])
  }));
  const points = decoded(steps, 0.002);
  places = names.map((name, at) => (
    { name, kind: kinds[at], size: sizes[at], home: homeNames[homes[at]], x: points[2 * at], y: points[2 * at + 1] }
  ));
}

function drawGround(pen, view, shown = levels) {
  const { min, max } = view.bounds;
  const corners = ({ box }) => [view.x(box.left), view.y(box.top), view.x(box.right), view.y(box.bottom)];
  const covers = ([left, top, right, bottom]) => left <= min.x && top <= min.y && right >= max.x && bottom >= max.y;
  for (const level of shown.slice(Math.max(0, shown.map(corners).findLastIndex(covers)))) {
    const [left, top, right, bottom] = corners(level);
    pen.save();
    pen.beginPath();
    pen.rect(Math.ceil(left), Math.ceil(top), Math.floor(right - left) - 1, Math.floor(bottom - top) - 1);
    pen.clip();
    fill(pen, theme.water);
    for (const [kind, paths] of level.kinds) {
      if (kind === "counties" && view.zoom < COUNTIES_FROM_ZOOM) continue;
      view.trace(pen, paths);
      if (kind in BORDER_WIDTHS) stroke(pen, theme[kind], BORDER_WIDTHS[kind] * (view.zoom < 3.5 ? 0.5 : 1));
      else fill(pen, kind === "land" ? theme.land : theme.water);
    }
    pen.restore();
  }
}

/* Writes names where there is room for them, first come, first served. */
class Lettering {
  constructor(pen, view) {
    Object.assign(this, { pen, view, taken: [], written: [] });
    pen.textBaseline = "middle";
    pen.textAlign = "center";
  }
  reserve(x, y, halfWidth, halfHeight) { this.taken.push([x, y, halfWidth, halfHeight]); }
  isFree(x, y, halfWidth, halfHeight) {
    return this.taken.every(box => Math.abs(box[0] - x) >= box[2] + halfWidth || Math.abs(box[1] - y) >= box[3] + halfHeight);
  }
  /* Beside a symbol of this radius; or, with none, on the spot or near it. */
  write(text, x, y, radius, font, colour, avoid, mostHidden = Infinity) {
    const { pen, view } = this;
    pen.font = `${font} sans-serif`;
    const half = pen.measureText(text).width / 2 + 2, across = radius + half + 1, up = radius + 9;
    const shifts = radius
      ? [[across, 0], [-across, 0], [0, -up], [0, up], [across - 4, -up + 3], [4 - across, -up + 3], [across - 4, up - 3], [4 - across, up - 3],
        [across / 2, -up], [-across / 2, -up], [across / 2, up], [-across / 2, up]]
      : [[0, 0], [0, -13], [0, 13], [-20, 0], [20, 0], [0, -24], [0, 24]];
    const free = shifts.map(([right, down]) => [x + right, y + down]).filter(
      ([a, b]) => view.holds(a - half, b - 7) && view.holds(a + half, b + 7) && this.isFree(a, b, half, 7)
    );
    if (!free.length) return false;
    const hides = ([a, b]) => avoid.filter(one => Math.abs(one.px - a) < half + one.r && Math.abs(one.py - b) < 5 + one.r).length;
    const [a, b, hidden] = free.map(spot => [...spot, hides(spot)]).sort((one, other) => one[2] - other[2])[0];
    if (hidden > mostHidden) return false;
    pen.strokeStyle = theme.halo;
    pen.lineWidth = 3;
    pen.strokeText(text, a, b);
    pen.fillStyle = colour;
    pen.fillText(text, a, b);
    this.reserve(a, b, half, 7);
    this.written.push(text);
    return true;
  }
}

function placesInView(view) {
  return places.filter(place => view.holds(view.x(place.x), view.y(place.y)));
}

/* `symbols` are what the map is about. Small towns give way to them. */
function drawNames(lettering, symbols) {
  const { pen, view } = lettering, inView = placesInView(view), size = view.bounds.getSize();
  const km = view.metresPerPixel(map.getCenter().lat) / 1000;
  const areas = kind => inView.filter(place => place.kind === kind).forEach(place => {
    const [narrowest, widest] = NAMED_WIDTHS[kind], width = place.size / km;
    if (width < narrowest || width > widest) return;
    if (place.name.length * 5 > 2 * width) return;
    const font = { [COUNTY]: "italic 11px", [STATE]: "10px", [COUNTRY]: "bold 12px" }[kind];
    const text = kind === COUNTY ? place.name : place.name.toUpperCase();
    lettering.write(text, view.x(place.x), view.y(place.y), 0, font, theme.area, symbols.filter(one => one.r > 4), 0);
  });
  areas(COUNTRY);
  areas(STATE);
  const named = [], most = size.x * size.y / PIXELS_FOR_A_TOWN;
  for (const town of inView) {
    if (named.length >= most) break;
    const x = view.x(town.x), y = view.y(town.y), large = town.size >= 200000;
    if (town.kind !== TOWN || named.some(([a, b]) => Math.hypot(a - x, b - y) < 55)) continue;
    named.push([x, y]);
    if (!lettering.isFree(x, y, 2, 2) || lettering.written.some(text => text.startsWith(`${town.name} `))) continue;
    if (named.length > 3 && symbols.filter(one => Math.hypot(one.px - x, one.py - y) < 30).length > 6) continue;
    if (lettering.write(town.name, x, y, 3, large && view.zoom > 7 ? "bold 13px" : "11px", theme.town, symbols)) {
      pen.fillRect(x - 1.5, y - 1.5, 3, 3);
    }
  }
  areas(COUNTY);
}

/* At a city's scale there may be no coast or border in view, so a small map and a caption say where it is. */
function drawLocator(box) {
  const view = View.ofMap(), centre = map.project(map.getCenter(), 0).divideBy(256);
  const away = place => Math.hypot(place.x - centre.x, place.y - centre.y);
  const town = places.filter(place => place.kind === TOWN).reduce((a, b) => (away(b) < away(a) ? b : a), places[0]);
  const canvas = box.firstChild, pen = canvas.getContext("2d"), size = L.point(92, 64), scale = 256 * 2 ** 2.5;
  box.hidden = view.zoom < LOCATOR_FROM_ZOOM || !town || away(town) > 1 / 360;
  if (box.hidden) return;
  box.lastChild.textContent = town.home.filter(Boolean).join("\n");
  canvas.width = 2 * size.x;
  canvas.height = 2 * size.y;
  pen.scale(2, 2);
  drawGround(pen, new View(scale, centre.multiplyBy(scale).subtract(size.divideBy(2)), L.bounds([0, 0], size)), levels.slice(0, 2));
  const shown = map.getSize().multiplyBy(scale / view.scale), width = Math.max(4, shown.x), height = Math.max(4, shown.y);
  pen.beginPath();
  pen.rect((size.x - width) / 2, (size.y - height) / 2, width, height);
  stroke(pen, theme.closed, 1.5);
}
