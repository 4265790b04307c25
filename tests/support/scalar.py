"""Appendix 7 in plain scalar Python, one azimuth and one step at a time.

It shares no code with the product. The tests compare the two, and the benchmarks take it as the yardstick of speed.
Angles are in degrees, f in GHz, distances in km, p in per cent.
"""

from math import acos, asin, atan, cos, degrees, exp, hypot, inf, radians, sin, sqrt, tan
from math import log10 as lg

K = 6.62
GREATEST = {"A1": 500, "A2": 375, "B": 900, "C": 1200}


def sind(x):
    return sin(radians(x))


def cosd(x):
    return cos(radians(x))


def acosd(x):
    return degrees(acos(max(-1, min(1, x))))


def beta_e(lat):
    zr = max(abs(lat) - 1.8, 0)
    return 10 ** (1.67 - 0.015 * zr) if zr <= 70 else 4.17


def d_min(lat, f):
    if f < 40:
        return 100 + (beta_e(lat) - f) / 2
    if f < 54:
        return ((54 - f) * (100 + (beta_e(lat) - 40) / 2) + 10 * (f - 40)) / 14
    if f < 66:
        return 10
    if f < 75:
        return (10 * (75 - f) + 45 * (f - 66)) / 9
    return 45 if f < 90 else 45 - (f - 90) / 1.5


def x_of_f(x, f):
    if f <= 0.4 or f > 60:
        return 0
    if f <= 0.79:
        return 3.3833 * x * (lg(f) + 0.3979)
    return x if f <= 4.2 else -0.8659 * x * (lg(f) - 1.7781)


def shielding(f, eh, dh):
    if eh < 0:
        ah = 3 * (sqrt(f + 1) - 0.0001 * f - 1.0487) * max(eh, -0.5)
    else:
        dh = min(max(dh, 0.5), 5)
        ad = 15 * (1 - exp((0.5 - dh) / 5)) * (1 - exp(-eh * f ** (1 / 3)))
        ah = 20 * lg(1 + 4.5 * eh * sqrt(f)) + eh * f ** (1 / 3) + ad
    return min(max(ah, -10), 30 + eh)


def gamma_o(f):
    return (7.19e-3 + 6.09 / (f * f + 0.227) + 4.81 / ((f - 57) ** 2 + 1.5)) * f * f * 1e-3 if f <= 56.77 else 10


def gamma_w(f, rho):
    return (0.050 + 0.0021 * rho + 3.6 / ((f - 22.2) ** 2 + 8.5)) * f * f * rho * 1e-4


class Radial:
    """`zones[n]` is the zone from n to n + 1 km; the last one runs on."""

    def __init__(self, zones):
        self.zones = [*zones, *[zones[-1]] * (1201 - len(zones))]
        self.dc = next((n for n, zone in enumerate(self.zones[:501]) if zone in "BC"), inf)
        self.warm = next((n for n, zone in enumerate(self.zones) if zone == "C"), inf)
        self.state, self.greatest = [], None
        sums, largest = dict.fromkeys(GREATEST, 0), 0
        land = run = longest = inland = longest_inland = 0
        for n, zone in enumerate(self.zones):
            self.state.append((land, run, longest, inland, longest_inland))
            sums[zone] += 1
            largest = max(largest, GREATEST[zone])
            if sums[zone] > GREATEST[zone] or n + 1 > largest:
                self.greatest = n
                break
            land, run = (land + 1, run + 1) if zone[0] == "A" else (land, 0)
            inland = inland + 1 if zone == "A2" else 0
            longest, longest_inland = max(longest, run), max(longest_inland, inland)

    def figures(self, d):
        """dt, dtm, dlm."""
        land, run, longest, inland, longest_inland = self.state[int(d)]
        zone, part = self.zones[int(d)], d - int(d)
        on_land, in_a2 = part * (zone[0] == "A"), part * (zone == "A2")
        return land + on_land, max(longest, run + on_land), max(longest_inland, inland + in_a2)


def loss_low(radial, lat, f, p, d, ah, c):
    land = 142.8 + 20 * lg(f) + 10 * lg(p) + 0.1 * d + c
    if radial.warm < d or (radial.dc >= d and abs(lat) < 30):
        sea = 49.343 * lg(d + 1840 * f**1.58) + 1.266 * lg(p) ** (0.468 + 2.598 * f) * d**0.453
        sea += (0.037 * d - 70) * (f - 0.1581) + 1.95e-10 * d * d * p**3 + 20.2
    else:
        sea = 49.91 * lg(d + 1840 * f**1.76) + 1.195 * f**0.393 * lg(p) ** 1.38 * d**0.597
        sea += (0.01 * d - 70) * (f - 0.1581) + (0.02 - 2e-5 * p * p) * d + 9.72e-9 * d * d * p * p + 20.2
    return ah + sea + (1 - exp(-5.5 * (radial.figures(d)[1] / d) ** 1.1)) * (land - sea)


def loss_middle(radial, lat, f, p, d, ah, c, eh):
    dt, dtm, dlm = radial.figures(d)
    zr = max(abs(lat) - 1.8, 0)
    gamma_g = gamma_o(f) + gamma_w(f, 7.5) * dt / d + gamma_w(f, 10) * (1 - dt / d)
    tau = 1 - exp(-4.12e-4 * dlm**2.41)
    mu1 = min(1, (10 ** (-dtm / (16 - 6.6 * tau)) + 10 ** (-5 * (0.496 + 0.354 * tau))) ** 0.2)
    mu2 = min(1, (2.48e-4 * d * d) ** max(-3.4, -0.6 - 8.5e-9 * d**3.1 * tau))
    mu4 = mu1 ** (-0.935 + 0.0176 * zr) if zr <= 70 else mu1**0.3
    beta = beta_e(lat) * mu1 * mu2 * mu4
    g1 = 1.076 / (2.0058 - lg(beta)) ** 1.012 * exp(-(9.51 - 4.8 * lg(beta) + 0.198 * lg(beta) ** 2) * 1e-6 * d**1.13)
    c2 = c * (tau if d <= 375 else 1 - exp(-4.12e-4 * radial.figures(375)[2] ** 2.41))
    duct = 122.43 + 16.5 * lg(f) + ah - 6 / (1 + radial.dc) + (0.05 * f ** (1 / 3) + gamma_g) * d
    duct += (1.2 + 3.7e-3 * d) * lg(p / beta) + 12 * (p / beta) ** g1 + c2
    n0 = 330 + 62.6 * exp(-(((lat - 2) / 32.7) ** 2))
    tropo = 187.36 + 10 * eh + 25 * lg(f) - 2.5 * lg(f / 2) ** 2 - 0.15 * n0 - 10.1 * abs(lg(p / 50)) ** 0.7
    tropo += 20 * lg(d) + 5.73e-4 * (112 - 15 * cosd(2 * lat)) * d + (gamma_o(f) + gamma_w(f, 3)) * d + c2
    return min(duct, tropo)


def loss_high(f, p, d, ah):
    gom = 10
    if f > 63.26:
        gom = 2e-4 * (1 - 1.2e-5 * f**1.5) + 4 / ((f - 63) ** 2 + 0.936) + 0.28 / ((f - 118.75) ** 2 + 1.771)
        gom *= f * f * 6.24e-4
    gwm = (0.039 + 7.7e-4 * sqrt(f)) * f * f * 2.369e-4
    return 92.5 + 20 * lg(f) + ah + (gom + gwm) * d + 20 * lg(d) + 2.6 * (1 - exp(-d / 10)) * lg(p / 50)


def mode1(radial, lat, f, p, lb, x=0, eh=0, dh=0.5):
    p = min(max(p, 1 if f <= 0.79 else 0.001), 50)
    d = least = d_min(lat, f)
    greatest = radial.greatest if f <= 60 else 80 - 10 * lg(p / 50)
    ah, xf = shielding(f, eh, dh), x_of_f(x, f)
    while d < greatest:
        c = xf * (min(d, 375) - least) / (375 - least)
        if f <= 0.79:
            loss = loss_low(radial, lat, f, p, d, ah, c)
        else:
            loss = loss_middle(radial, lat, f, p, d, ah, c, eh) if f <= 60 else loss_high(f, p, d, ah)
        if loss >= lb:
            return d
        d += 1
    return greatest


def rain_rate(zone, p):
    p = min(max(p, 0.001), 10)
    group = next(n for n, letters in enumerate(("AB", "CDE", "FGHJK", "LM", "NPQ")) if zone in letters)
    if p >= 0.3:
        r03, pc = ((1.5, 2), (3.5, 3), (7, 5), (9, 7.5), (25, 10))[group]
        return 0 if p >= pc else r03 * (lg(pc / p) / lg(pc / 0.3)) ** 2
    a, b = lg(p / 0.001), lg(0.3 / p)
    return (
        1.1 * p**-0.465 + 0.25 * a * b**3 - (abs(lg(p / 0.1)) + 1.1) ** -2,
        2 * p**-0.466 + 0.5 * a * b**3,
        4.17 * p**-0.418 + 1.6 * a * b**3,
        4.9 * p**-0.48 + 6.5 * a * b**2,
        15.6 * (p**-0.383 + a * b**1.5),
    )[group]


def rain_height(lat, lon):
    if 35 <= lat <= 70 and -170 <= lon <= 60:
        return 3.2 - 0.075 * (lat - 35)
    if lat > 23:
        return max(0, 5 - 0.075 * (lat - 23))
    return 5 if lat >= -21 else max(0, 5 + 0.1 * (lat + 21))


def k_and_alpha(f):
    fs = (1, 4, 6, 8, 10, 12, 14, 18, 20, 22.4, 25, 28, 30, 35, 40, 40.5)
    ks = (35.2, 591, 1550, 3950, 8870, 16800, 29e3, 55e3, 69100, 90e3, 113e3, 150e3, 167e3, 233e3, 310e3, 318e3)
    alphas = (880, 1075, 1265, 1310, 1264, 1200, 1150, 1090, 1065, 1050, 1030, 1010, 1000, 963, 929, 926)
    n = max(n for n in range(15) if fs[n] <= f)
    t = lg(f / fs[n]) / lg(fs[n + 1] / fs[n])
    return ks[n] * (ks[n + 1] / ks[n]) ** t / 1e6, (alphas[n] + t * (alphas[n + 1] - alphas[n])) / 1000


class Rain:
    """Mode 2 for one beam elevation."""

    def __init__(self, lat, f, rate, hr, loss, gx, elevation):
        self.f, self.rate, self.hr, self.loss, self.gx, self.least = f, rate, hr, loss, gx, d_min(lat, f)
        k, alpha = k_and_alpha(f)
        x = k * rate**alpha * 3.5 * rate**-0.08
        self.fixed = 168 - 20 * lg(f) - 13.2 * lg(rate) - 10 * lg(2.17 / x * (1 - 10 ** (-x / 5)))
        self.fixed += 631 * k * rate ** (alpha - 0.5) * 10 ** -((rate + 1) ** 0.19)
        r, greatest = self.least, sqrt(17000 * (hr + 3))
        while r < greatest and self.lr(r, gx) < loss:
            r += 1
        self.dr = min(r, greatest)
        self.offset = min(hr / (2 * tan(radians(elevation))), self.dr - 50) if elevation > 0 else self.dr - 50

    def lr(self, r, gain):
        f, lar = self.f, 6.5 * max(0, 6e-5 * (r - 50) ** 2 - self.hr)
        ab = 0.005 * (f - 10) ** 1.7 * self.rate**0.4 if f > 10 and lar == 0 else 0
        gases = gamma_o(f) * min(0.7 * r + 32, 270) + gamma_w(f, 7.5) * min(0.7 * r + 32, 200)
        return self.fixed + 20 * lg(r) - gain + ab + lar + gases

    def distance(self, off_beam):
        return max(self.least, self.offset * cosd(off_beam) + sqrt(self.dr**2 - (self.offset * sind(off_beam)) ** 2))

    def auxiliary(self, phi, omega):
        """The distance from the station of the point at ω."""
        b = 2 * self.offset

        def psi(r):
            return sum(degrees(atan(b * sind(omega) / (2 * r + sign * b * cosd(omega)))) for sign in (-1, 1))

        def from_station(r):
            return hypot(self.offset + r * cosd(omega), r * sind(omega))

        r = self.dr
        if psi(r) <= phi:
            while True:
                r -= 0.2
                if from_station(r) < self.least:
                    return self.least
                if self.lr(r, ap8(max(0, phi - psi(r)), self.gx)) < self.loss:
                    r += 0.2
                    break
        return max(self.least, from_station(r))


def ap7(phi, gmax):
    u = 10 ** ((gmax - 7.7) / 20)
    g1, phi_r = (-1 + 15 * lg(u), 15.85 * u**-0.6) if u >= 100 else (-21 + 25 * lg(u), 100 / u)
    if phi <= 20 / u * sqrt(gmax - g1):
        return gmax - 0.0025 * (u * phi) ** 2
    return g1 if phi < phi_r else 29 - 25 * lg(phi) if phi < 36 else -10


def ap8(phi, gmax):
    u = 10 ** ((gmax - 7.7) / 20)
    g1 = 2 + 15 * lg(u)
    if phi <= 20 / u * sqrt(gmax - g1):
        return gmax - 0.0025 * (u * phi) ** 2
    if phi < (15.85 * u**-0.6 if u >= 100 else 100 / u):
        return g1
    if u >= 100:
        return 32 - 25 * lg(phi) if phi < 48 else -10
    return 52 - 10 * lg(u) - 25 * lg(phi) if phi < 48 else 10 - 10 * lg(u)


def look(lat, i, delta, k=K):
    """Azimuth and elevation, by eqs. (84) to (88) as printed."""
    cos_psi = sind(lat) * sind(i) + cosd(lat) * cosd(i) * cosd(delta)
    elevation = degrees(asin((k * cos_psi - 1) / sqrt(1 + k * k - 2 * k * cos_psi)))
    alpha = acosd((sind(i) - cos_psi * sind(lat)) / (sqrt(1 - cos_psi**2) * cosd(lat)))
    return (alpha if sind(delta) >= 0 else 360 - alpha), elevation


def off_axis(azimuth, eh, beam):
    return acosd(cosd(eh) * cosd(beam[1]) * cosd(azimuth - beam[0]) + sind(eh) * sind(beam[1]))


def between(start, stop, step):
    count = max(1, int(-((start - stop) // step)))
    return [start + (stop - start) * n / count for n in range(count + 1)]


def box_beams(lat, west, east, inclination):
    """Along the edges of the box of eqs. (91) to (96). The arc's ends are east of the station."""
    west, east = west - (inclination / 15) ** 2, east + (inclination / 15) ** 2
    edges = [(i, delta) for i in (-inclination, inclination) for delta in between(west, east, 0.5)]
    edges += [(i, delta) for i in between(-inclination, inclination, 0.5) for delta in (west, east)]
    return [look(lat, *point) for point in set(edges)]


def time_invariant(gmin, gmax):
    if gmax - gmin <= 20:
        return gmax
    return gmin + 20 if gmax - gmin < 30 else gmax - 10


def lowest_elevation(lat, azimuth, altitude, inclination, least):
    """Raise the beam until the satellite that it meets is within the inclination. None where it never is."""
    k = 1 + altitude / 6378.14
    for elevation in between(least, 90, 0.02):
        psi = acosd(cosd(elevation) / k) - elevation
        if abs(sind(lat) * cosd(psi) + cosd(lat) * sind(psi) * cosd(azimuth)) <= sind(inclination):
            return elevation
    return None


def receiver_beams(lat, least):
    """Where an unknown geostationary receiver may point."""
    delta_b = acosd(sind(least + degrees(asin(cosd(least) / K))) / cosd(lat))
    return [look(lat, 0, delta) for delta in between(-delta_b, delta_b, 0.5)]


def bidirectional_rain(lat, f, hr, least_elevation, beam, azimuth):
    """The farthest point on the azimuth of any segment from an arc to the dmin circle, or along the arc."""
    least, reach = d_min(lat, f), 130.4 * sqrt(hr)
    zeta_max = acosd(cosd(least_elevation) / K) - least_elevation
    if reach <= least or abs(lat) > zeta_max or lat < -71:
        return least
    ds = 8500 * (sqrt(tan(radians(beam[1])) ** 2 + hr / 4250) - tan(radians(beam[1])))
    alpha_w = acosd(tan(radians(lat)) / tan(radians(zeta_max)))

    def turned(distance, bearing):
        """(across, along) the azimuth."""
        return distance * sind(bearing - azimuth), distance * cosd(bearing - azimuth)

    farthest, centre = least, turned(ds, beam[0])
    for middle in (alpha_w, 360 - alpha_w):
        arc = [turned(reach, bearing) for bearing in between(middle - 3, middle + 3, 1)]
        arc = [(x + centre[0], y + centre[1]) for x, y in arc]
        for x0, y0 in arc:
            for x1, y1 in arc + [turned(least, bearing) for bearing in range(0, 360, 2)]:
                if x0 * x1 < 0:
                    farthest = max(farthest, y0 + (y1 - y0) * x0 / (x0 - x1))
    return farthest


def time_variant(radial, lat, f, p, loss_without_gain, x, curve):
    """`curve` is (gain, per cent exceeded) at every 0.5 dB from Gmin to Gmax."""
    trials = [mode1(radial, lat, f, 100 * p / pn, loss_without_gain + gain, x) for gain, pn in curve if pn >= 2 * p]
    if trials[-1] < max(trials):
        return max(trials)
    return max(trials[-1], mode1(radial, lat, f, 50, loss_without_gain + curve[-1][0], x))
