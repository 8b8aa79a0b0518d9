/* What the other scripts share: the theme, the projection, and drawing on Leaflet's canvas.
   core/figures/maps.py joins these files in one function, so that their names stay private, and gives
   them STYLE and THEMES. */

const INK = THEMES.light.ink;
let map, middle = 0, theme = THEMES.light;

function brightness(colour) {
  const [red, green, blue] = [1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16));
  return (0.3 * red + 0.59 * green + 0.11 * blue) / 255;
}

/* Greys that are dark enough to vanish on a dark map become its ink. */
function themed(colour) {
  if (theme === THEMES.light) return colour;
  return colour === INK ? theme.ink : colour === THEMES.light.move ? theme.move : colour;
}

/* Written within 180° of the map's middle, so that a network across that meridian stays in one piece. */
function nearMiddle(lon) {
  return lon - 360 * Math.round((lon - middle) / 360);
}

/* Web Mercator, with the world one unit wide. */
function worldX(lon) { return lon / 360 + 0.5; }
function worldY(lat) {
  return 0.5 - Math.asinh(Math.tan(Math.max(-85, Math.min(85, lat)) * Math.PI / 180)) / (2 * Math.PI);
}

/* A path holds x and y in turn, and its own bounds. */
function pathOf(points) {
  const path = { points, left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (let at = 0; at < points.length; at += 2) {
    path.left = Math.min(path.left, points[at]);
    path.right = Math.max(path.right, points[at]);
    path.top = Math.min(path.top, points[at + 1]);
    path.bottom = Math.max(path.bottom, points[at + 1]);
  }
  return path;
}

function pathThrough(places) {
  const points = [];
  for (const [lat, lon] of places) points.push(worldX(nearMiddle(lon)), worldY(lat));
  return pathOf(points);
}

/* Turns world units into the pixels of a canvas, of which `bounds` is to be drawn. */
class View {
  constructor(scale, origin, bounds) {
    Object.assign(this, { scale, origin, bounds, zoom: Math.log2(scale / 256) });
  }
  static ofMap(bounds) {
    const corner = map.containerPointToLayerPoint([0, 0]);
    return new View(256 * 2 ** map.getZoom(), map.getPixelOrigin(), bounds || L.bounds(corner, corner.add(map.getSize())));
  }
  x(x) { return x * this.scale - this.origin.x; }
  y(y) { return y * this.scale - this.origin.y; }
  metresPerPixel(lat) { return 40075017 * Math.cos(lat * Math.PI / 180) / this.scale; }
  holds(x, y, margin = 0) {
    const { min, max } = this.bounds;
    return x >= min.x - margin && x <= max.x + margin && y >= min.y - margin && y <= max.y + margin;
  }
  trace(pen, paths) {
    const { min, max } = this.bounds;
    pen.beginPath();
    for (const { points, left, right, top, bottom } of paths) {
      if (this.x(right) < min.x || this.x(left) > max.x || this.y(bottom) < min.y || this.y(top) > max.y) continue;
      let lastX = this.x(points[0]), lastY = this.y(points[1]);
      pen.moveTo(lastX, lastY);
      for (let at = 2; at < points.length; at += 2) {
        const x = this.x(points[at]), y = this.y(points[at + 1]);
        if (at + 2 < points.length && Math.abs(x - lastX) + Math.abs(y - lastY) < 1) continue;
        pen.lineTo(lastX = x, lastY = y);
      }
    }
  }
}

function stroke(pen, colour, width) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

function fill(pen, colour, rule) {
  pen.fillStyle = colour;
  pen.fill(rule);
}

/* One Leaflet layer that draws many things. A layer for each of 4,400 branches takes several times as long. */
const Sheet = L.Path.extend({
  initialize(draw, pane) {
    this.draw = draw;
    L.setOptions(this, { interactive: false, renderer: L.canvas({ pane, padding: 0.15 }) });
  },
  _project() {},
  _update() { this._pxBounds = this._renderer._bounds; },
  _updatePath() {
    if (!this._renderer._drawing) return;
    const pen = this._renderer._ctx;
    pen.save();
    pen.lineCap = pen.lineJoin = "round";
    this.draw(pen, View.ofMap(this._renderer._bounds));
    pen.restore();
  }
});

/* Users' text only ever reaches the page through this, as text. */
function element(tag, className, text, parent) {
  const made = L.DomUtil.create(tag, className, parent);
  made.dir = "auto";
  made.textContent = text;
  return made;
}
