"""VSM formula by formula in float64, as the paper prints it, with its misprints corrected."""

from itertools import product

import numpy as np

MAGNITUDES = [
    ("abs", 1, None),
    ("abs", 2, None),
    *(("gaus", p, sigma) for p, sigma in [(1, 1), (1, 2), (2, 1), (2, 2)]),
    *(("bump", p, None) for p in (1, 2, 3)),
    ("min", None, None),
    ("max", None, None),
]
PARTS = list(product(MAGNITUDES, ["cos", "|cos|", 1e-4, 1e-3, 1e-2], [-1, 0, 0.5, 1]))


def magnitude(z, w, kind, p, sigma, epsilon=1e-8):
    a, b = np.abs(z), np.abs(w)
    s, t, gap = np.minimum(a, b), np.maximum(a, b), np.abs(a - b)
    with np.errstate(all="ignore"):
        if kind == "min":
            value = 1 / (gap / s + 1)
        elif kind == "max":
            value = 2 / (gap / t + 1) - 1
        elif kind == "abs":
            value = 1 - np.abs(a**p - b**p) / (a**p + b**p)
        elif kind == "gaus":
            value = 1 - np.exp(-((s / gap) ** p) / (2 * sigma**2))
        else:
            value = np.e / (np.e - 1) * np.exp(-1 / (1 + (s / gap) ** p)) - 1 / (np.e - 1)
    energy = a**2 + b**2
    return np.where(energy > epsilon, value, np.fmax(value, 1 - energy / epsilon))


def relative_phase(angle, kind):
    if kind == "|cos|":
        return np.abs(np.cos(angle))
    if kind == "cos":
        return (np.cos(2 * angle) + 1) / 2
    a = 4 / np.pi**2 * np.log((1 + kind) / kind)
    return (1 + kind) * np.exp(-a * np.minimum(angle, np.pi - angle) ** 2) - kind


def plain_map(z, w, index):
    z, w = np.asarray(z, np.complex128), np.asarray(w, np.complex128)
    terms, phase, opposite = PARTS[index - 1]
    angle = np.abs(np.angle(z) - np.angle(w))
    angle = np.where(angle <= np.pi, angle, 2 * np.pi - angle) * ((z != 0) & (w != 0))
    absolute = opposite + (1 - opposite) * (np.pi / 2 - angle >= 0)
    return magnitude(z, w, *terms) * relative_phase(angle, phase) * absolute
