/* Draws the layers of core/figures/maps.py on one canvas, which stays quick at thousands of markers. */
window.branchfold = (function () {
  var corners = {
    square: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
    diamond: [[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]],
    triangle: [[0, -1.3], [1.2, 0.9], [-1.2, 0.9]]
  };

  function outline(pen, shape, x, y, r) {
    pen.beginPath();
    if (shape === "cross") {
      [1, -1].forEach(function (side) {
        pen.moveTo(x - 0.7 * r, y - 0.7 * r * side);
        pen.lineTo(x + 0.7 * r, y + 0.7 * r * side);
      });
    } else if (corners[shape]) {
      corners[shape].forEach(function (corner) { pen.lineTo(x + corner[0] * r, y + corner[1] * r); });
      pen.closePath();
    } else {
      pen.arc(x, y, r, 0, 2 * Math.PI);
    }
  }

  function stroke(pen, colour, width) {
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.stroke();
  }

  var Marker = L.CircleMarker.extend({
    _updatePath: function () {
      if (!this._renderer._drawing || this._empty()) return;
      var pen = this._renderer._ctx, look = this.options;
      /* Crowded maps get smaller markers until they are zoomed in. */
      var r = this._radius * (look.crowded ? Math.min(1, Math.max(0.45, this._map.getZoom() / 12)) : 1);
      pen.globalAlpha = 1;
      pen.lineCap = "round";
      pen.setLineDash([]);
      outline(pen, look.shape, this._point.x, this._point.y, r);
      if (look.shape === "cross" || look.shape === "ring") {
        var width = Math.min(3, r * 0.4);
        stroke(pen, "#fff", width + 1.5);
        stroke(pen, look.color, width);
      } else {
        pen.fillStyle = look.color;
        pen.fill();
        stroke(pen, "#24292f", Math.min(1, r / 7));
      }
    },
    /* Where markers overlap, the pointer means the nearest, and not the one drawn last. */
    _containsPoint: function (point) {
      if (!L.CircleMarker.prototype._containsPoint.call(this, point)) return false;
      var own = point.distanceTo(this._point);
      return !this.options.siblings.some(function (other) {
        return other.options.interactive && other._point && point.distanceTo(other._point) < own - 1e-6;
      });
    },
    /* The time makes a second click on one marker count as new. */
    toGeoJSON: function () {
      return { type: "Feature", geometry: null, properties: { row: this.options.row, at: Date.now() } };
    }
  });

  function tooltip(marker) {
    var box = document.createElement("div");
    marker.options.lines.forEach(function (text, position) {
      var line = box.appendChild(document.createElement("div"));
      line.dir = "auto";
      line.textContent = text;
      if (position === 0) line.style.fontWeight = "600";
    });
    return box;
  }

  return {
    markers: function (group, rows) {
      var siblings = [];
      rows.forEach(function (row) {
        siblings.push(new Marker([row[0], row[1]], {
          color: row[2], shape: row[3], radius: row[4], lines: row[5], row: row[6],
          interactive: row[5].length > 0, crowded: rows.length > 400, siblings: siblings
        }));
      });
      siblings.forEach(group.addLayer, group);
      group.bindTooltip(tooltip, { sticky: true });
    },
    lines: function (group, data) {
      group.addLayer(L.polyline(data[0], { color: data[1], weight: data[2], opacity: data[3], interactive: false }));
    },
    polygons: function (group, data) {
      data[0].forEach(function (rings) {
        group.addLayer(L.polygon(rings, { color: data[1], weight: 1, fillOpacity: data[2], interactive: false }));
      });
    },
    circles: function (group, data) {
      data[0].forEach(function (centre) {
        group.addLayer(L.circle(centre, { radius: data[1], color: data[2], weight: 1.5, fillOpacity: 0.06, interactive: false }));
      });
    }
  };
})();
