"""The air that an event's exhaust was added to, from seconds that CO2 alone marks as quiet.

No pollutant has a say in the choice, so its noise cannot read as an excess.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from roadplume.clock import Integers
from roadplume.signals.grid import bends, moving_mean, noise_of, runs
from roadplume.statistics.regression import FEWEST_POINTS, variance_of_sum
from roadplume.units import Array, Mask

SEARCH = 600
"""Seconds either side of an event in which clean air and other traffic are looked for."""

_PIECE = 120
# Clean air outside an event speaks for this many seconds of it.
_REACH = 600
# CO2 this far above its lowest is still quiet: in standard deviations of noise, and as a share of the plume.
_NOISE_BAND, _PLUME_BAND = 4, 0.01
# ppm a second. A floor that rises faster than regional air does is taken for exhaust.
_DRIFT = 0.5 / 60
# ppm. Among traffic, a narrower choice would pick the dips of regional CO2, which pollutants do not share.
_UNREST = 3.0
# The plume has left the inlet if CO2 lies at its floor for this many readings on end, and for this share
# of a piece. Anything less is a trough of the plume.
_PLATEAU, _PLATEAU_SHARE = 10, 0.15
# A slow instrument shows a plume for long after it, and a wrong lag for a little before.
_SECONDS_AFTER, _SECONDS_BEFORE = 30, 5


class _Band(NamedTuple):
    """How many ppm above its lowest CO2 is still quiet."""

    plateau: float
    trough: float
    """A trough still holds some of the vehicle's exhaust, so only the very lowest will do."""


@dataclass(frozen=True)
class Piece:
    """A minute or two of the record. Seconds are given by their places in it."""

    side: int
    """−1 before the event, 0 within it, 1 after it."""
    seconds: Integers
    quiet: Integers
    steady: bool
    """Whether most of it is quiet."""
    trough: bool
    """Whether CO2 only touches its floor."""

    @property
    def time(self) -> float:
        return float(self.quiet.mean())


@dataclass(frozen=True)
class Background:
    """It runs straight from the quiet seconds of each of its `knots` to those of the next."""

    knots: list[Piece]
    clean: list[Piece]
    """All that would have done, in order of time. They show how much the air wanders."""
    around: list[Piece]
    """All that lie outside the event."""

    @property
    def origin(self) -> str:
        sides = {knot.side for knot in self.knots}
        return "inside" if 0 in sides else "both_sides" if len(sides) == 2 else "one_side"

    def weights(self, seconds: Mask) -> Array:
        """A signal's sum with these weights is its mean excess over `seconds`."""
        weights, times = seconds / seconds.sum(), [knot.time for knot in self.knots]
        place = np.interp(np.flatnonzero(seconds), times, np.arange(len(times)))
        for number, knot in enumerate(self.knots):
            weights[knot.quiet] -= (1 - np.abs(place - number)).clip(0).mean() / len(knot.quiet)
        return np.asarray(weights)

    def variance(self, values: Array, seconds: Mask) -> float:
        """Of that mean excess: from noise in the quiet seconds, and from air that wanders between them.

        The wandering is a random walk, whose pace the steps between clean pieces give.
        """
        weights = self.weights(seconds)
        scatter = np.concatenate([values[own.quiet] - values[own.quiet].mean() for own in self.clean])
        noise = variance_of_sum(scatter) / (len(scatter) - len(self.clean))
        steps = [
            (values[b.quiet].mean() - values[a.quiet].mean()) ** 2 / (b.time - a.time)
            - noise * (1 / len(a.quiet) + 1 / len(b.quiet)) / (b.time - a.time)
            for a, b in pairwise(self.clean)
        ]
        pace = max(float(np.mean(steps)), 0.0) if steps else 0.0
        of_knots = weights - seconds / seconds.sum()
        return float(noise * (of_knots**2).sum() + pace * (np.cumsum(weights) ** 2).sum())


def find(
    co2: Array, inside: Mask, noise: float, interval: int, span: int, traffic: bool
) -> Background | None:
    """`co2` is NaN where it is unusable, and has a reading every `interval` seconds, with this `noise`.

    Clean air is looked for `span` seconds at a time, outwards from the event. Its own quiet seconds
    serve where there is none near, and all through a stretch of `traffic`, which has no before and after.
    """
    own = co2[inside & ~np.isnan(co2)]
    if not len(own):
        return None
    level = np.where(np.isnan(co2), np.nan, moving_mean(co2, FEWEST_POINTS * interval))
    noise = min(noise, _noise_in_troughs(co2, level, interval))
    narrow = _PLUME_BAND * float(own.mean() - own.min()) + (_UNREST if traffic else 0.0)
    band = _Band(narrow + _NOISE_BAND * noise / FEWEST_POINTS**0.5, narrow)
    first, last = np.flatnonzero(inside)[[0, -1]] + [0, 1]
    cuts = np.linspace(first, last, max(round((last - first) / max(_PIECE, 10 * interval)), 1) + 1)
    span = max(span, 2 * FEWEST_POINTS * interval)
    edges = [*np.arange(first, 0, -span)[:0:-1], *cuts.round(), *np.arange(last, len(co2), span)[1:]]
    pieces = []
    for start, end in pairwise([0, *map(int, edges), len(co2)]):
        side = int(start >= last) - int(end <= first)
        if piece := _piece(level, start, end, side, band, interval):
            pieces.append(piece)
    if not pieces:
        return None
    clean = [piece for piece, ok in zip(pieces, _clean(pieces, co2, band, traffic), strict=True) if ok]
    outer = _nearest(clean)

    def needed(piece: Piece) -> bool:
        return not piece.side and (traffic or all(abs(piece.time - o.time) > _REACH for o in outer))

    knots = sorted([*outer, *filter(needed, clean)], key=lambda piece: piece.time)
    return Background(knots, clean, [piece for piece in pieces if piece.side])


def _noise_in_troughs(co2: Array, level: Array, interval: int) -> float:
    """A generous estimate, for a record with so little clean air that exhaust passed for noise.

    White noise bends three readings by √6·σ whatever their mean, so choosing by the mean does no harm.
    """
    bent = bends(co2, interval)
    known = np.flatnonzero(~np.isnan(bent))
    lowest = known[np.argsort(level[known], kind="stable")[: max(20 * interval, len(known) // 50)]]
    return 1.3 * noise_of(bent[lowest]) if len(known) else np.inf


def _piece(level: Array, start: int, end: int, side: int, band: _Band, interval: int) -> Piece | None:
    known = start + np.flatnonzero(~np.isnan(level[start:end]))
    if len(known) < FEWEST_POINTS * interval:
        return None
    ranked, fewest = np.sort(level[known]), FEWEST_POINTS * interval
    firsts, lasts = runs(level[known] <= ranked[0] + band.plateau)
    spells = lasts - firsts
    trough = bool(
        spells.max() < min(_PLATEAU * interval, len(known)) or spells.sum() < _PLATEAU_SHARE * len(known)
    )
    limit = max(ranked[0] + (band.trough if trough else band.plateau), ranked[fewest - 1])
    if not trough:
        # The lowest reading is low by chance, and a limit set from it would cut off the top of the noise.
        limit = max(limit, float(np.median(ranked[ranked <= limit])) + 0.7 * (band.plateau - band.trough))
    quiet = known[level[known] <= limit]
    # Of those, the half that is furthest from a plume.
    near = max(start - _SECONDS_AFTER, 0)
    raised = np.r_[
        -np.inf, near + np.flatnonzero(level[near : end + _SECONDS_BEFORE] > limit + band.plateau), np.inf
    ]
    following = np.searchsorted(raised, quiet)
    since, until = quiet - raised[following - 1], raised[following] - quiet
    clear = np.minimum(since / _SECONDS_AFTER, until / _SECONDS_BEFORE).clip(max=1)
    kept = clear >= np.sort(clear)[-max(fewest, len(clear) // 2)]
    return Piece(side, known, quiet[kept], 2 * len(quiet) > len(known), trough)


def _nearest(pieces: list[Piece]) -> list[Piece]:
    """The last before the event and the first after it."""
    return [own for own in pieces if own.side < 0][-1:] + [own for own in pieces if own.side > 0][:1]


def _clean(pieces: list[Piece], co2: Array, band: _Band, traffic: bool) -> Mask:
    """Whether each piece's floor is as low as any other's, give or take the drift between them."""
    times = np.array([piece.time for piece in pieces])
    floors = np.array([co2[piece.quiet].mean() for piece in pieces])
    sides = np.array([piece.side for piece in pieces])
    drifted = (floors + _DRIFT * np.abs(times - times[:, None])).min(axis=1)
    troughs = np.array([piece.trough and not traffic for piece in pieces])
    clean = floors <= np.where(troughs, floors.min() + band.trough, drifted + band.plateau)
    if (clean & ~troughs).any() and floors[clean & ~troughs].min() <= floors.min() + band.plateau:
        clean &= ~troughs
    # Steady air either side may differ by any amount, unless the event's own CO2 dips under the line between.
    ends = np.isin(times, [piece.time for piece in _nearest(pieces) if piece.steady])
    if (
        ends.sum() == 2
        and (floors + 2 * band.plateau >= np.interp(times, times[ends], floors[ends]))[sides == 0].all()
    ):
        clean |= ends
    return np.asarray(clean)
