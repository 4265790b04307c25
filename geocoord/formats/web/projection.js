// Geodesics on WGS 84 by Vincenty's formulae, and the two projections. Map coordinates are km east and north.

const RAD = Math.PI / 180, MAJOR_KM = 6378.137, FLATTENING = 1 / 298.257223563, MINOR_KM = MAJOR_KM * (1 - FLATTENING);
const KM_PER_DEG = 111.195;
const { sin, cos, tan, atan, atan2, hypot, abs, min, max, floor, ceil, round } = Math;

const wrapped = (deg) => ((deg % 360) + 540) % 360 - 180;
const reduced = (latitude) => atan((1 - FLATTENING) * tan(latitude * RAD));

// For an arc of the auxiliary sphere: its scale, and what the ellipsoid takes from its length and its longitude.
function corrections(sinAlpha, sigma, cosMid) {
  const cos2 = 1 - sinAlpha ** 2, u2 = cos2 * ((MAJOR_KM / MINOR_KM) ** 2 - 1), s = sin(sigma), c = cos(sigma);
  const A = 1 + u2 / 4 - 3 * u2 ** 2 / 64, B = u2 / 4 - u2 ** 2 / 8;
  const C = FLATTENING / 16 * cos2 * (4 + FLATTENING * (4 - 3 * cos2)), twice = 2 * cosMid ** 2 - 1;
  return {
    km: MINOR_KM * A,
    arc: B * s * (cosMid + B / 4 * c * twice),
    longitude: (1 - C) * FLATTENING * sinAlpha * (sigma + C * s * (cosMid + C * c * twice)),
  };
}

class Plane {
  constructor(latitude, longitude) {
    Object.assign(this, { latitude, longitude, sinU: sin(reduced(latitude)), cosU: cos(reduced(latitude)) });
  }

  project(longitude, latitude) {
    const { sinU, cosU } = this, v = reduced(latitude), sinV = sin(v), cosV = cos(v);
    const apart = wrapped(longitude - this.longitude) * RAD;
    for (let lambda = apart, turn = 0; ; turn++) {
      const east = cosV * sin(lambda), north = cosU * sinV - sinU * cosV * cos(lambda);
      const s = Math.sqrt(east * east + north * north), c = sinU * sinV + cosU * cosV * cos(lambda);
      if (s === 0) return [0, 0];
      const sigma = atan2(s, c), sinAlpha = cosU * east / s, cos2 = 1 - sinAlpha ** 2;
      const less = corrections(sinAlpha, sigma, cos2 > 1e-12 ? c - 2 * sinU * sinV / cos2 : 0);
      if (abs(apart + less.longitude - lambda) < 1e-8 || turn > 20) {
        const km = less.km * (sigma - less.arc);
        return [km * east / s, km * north / s];
      }
      lambda = apart + less.longitude;
    }
  }

  unproject(x, y) {
    const { sinU, cosU } = this, km = hypot(x, y), azimuth = atan2(x, y), north = cos(azimuth);
    const start = atan2(sinU, cosU * north), sinAlpha = cosU * sin(azimuth);
    let sigma = km / MINOR_KM, less;
    for (let turn = 0; turn < 4; turn++) {
      less = corrections(sinAlpha, sigma, cos(2 * start + sigma));
      sigma = km / less.km + less.arc;
    }
    const s = sin(sigma), c = cos(sigma);
    const latitude = atan2(sinU * c + cosU * s * north, (1 - FLATTENING) * hypot(sinAlpha, sinU * s - cosU * c * north));
    const apart = atan2(s * sin(azimuth), cosU * c - sinU * s * north) - less.longitude;
    return [wrapped(this.longitude + apart / RAD), latitude / RAD];
  }
}

const WORLD = {
  project: (longitude, latitude) => [longitude * KM_PER_DEG, latitude * KM_PER_DEG],
  unproject: (x, y) => [x / KM_PER_DEG, y / KM_PER_DEG],
};

// Zoom levels mean about what they do on other web maps.
function leafletCrs(projection) {
  return L.extend({}, L.CRS.Earth, {
    infinite: true,
    wrapLng: undefined,
    transformation: new L.Transformation(1 / 40075, 0, -1 / 40075, 0),
    projection: {
      project: (place) => L.point(place.km ?? projection.project(place.lng, place.lat)),
      // A view dragged off the Earth would not come back through latitude and longitude.
      unproject: ({ x, y }) => Object.assign(L.latLng(projection.unproject(x, y).reverse()), { km: [x, y] }),
    },
  });
}

function degreesText(value, sides, digits) {
  const size = digits === undefined ? +abs(value).toFixed(3) : abs(value).toFixed(digits);
  return `${size}°${+size % 180 ? " " + sides[+(value < 0)] : ""}`;
}
