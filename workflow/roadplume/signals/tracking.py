"""Following a lag through a day.

The day is cut into spells of two minutes. Each says how likely each lag is, and the likeliest way through
them is a rough path in whole seconds. Along it the lag is measured wherever enough evidence has gathered, and
the fewest straight lines that account for those measurements are the path.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from roadplume.clock import Integers
from roadplume.signals.grid import divide, moving_mean, shifted
from roadplume.signals.lag_path import LagPath
from roadplume.signals.segments import Line, fewest_lines
from roadplume.units import Array

SPELL = 120
"""Seconds; longer for a slow instrument."""
READINGS_IN_A_SPELL = 12
FEWEST_LAGS = 120
"""Either way. A lag is judged against all the others, so a small `max_lag` must not leave too few."""
# Evidence and costs are natural logarithms of odds.
COST_OF_A_SECOND = 1.5
COST_OF_A_STEP = 9.0
EVIDENCE_FOR_A_JUMP = 15.0
"""What a lag that the path jumps to must earn by itself, because an unsupported lag is easy to beat."""
ENOUGH_EVIDENCE = 8.0
MOST_MEASUREMENTS = 120
CLEAR, FAINT = 3.0, 1.0
"""By how many standard deviations the true lag stands out in one spell, in a clear signal and a noisy one."""
LEAST_ERROR = 0.15
"""Seconds. Plumes of different shapes match at lags this far apart, however clean the signals."""
LEAST_CHANGE = 0.6
"""Seconds. A smaller step, or a smaller range in the whole day, is none."""


@dataclass(frozen=True)
class Track:
    path: LagPath
    """Its seconds count from the arrays' first element."""
    evidence: float
    """For the best run of spells."""
    unmeasured: slice
    """The longest stretch in which no lag could be measured."""


def follow(co2: Array, signal: Array, reach: int, interval: float = 1) -> Track | None:
    """The lag of one high-passed signal behind another, within `reach` seconds. None without evidence."""
    x, y = _softened(co2), _softened(signal)
    spell, searched = max(SPELL, round(READINGS_IN_A_SPELL * interval)), max(reach, FEWEST_LAGS)
    searched = max(searched, round(10 * interval))
    correlation, activity = _correlations(x, y, spell, searched)
    allowed = slice(searched - reach, searched + reach + 1)
    best, cost = -np.inf, COST_OF_A_SECOND / np.sqrt(interval)
    for strength in (CLEAR, FAINT):
        odds = _evidence(correlation, strength * activity)[:, allowed]
        way, total = _likeliest_way(odds, cost)
        if total > best:
            best, rough, evidence = total, way + allowed.start, odds[np.arange(len(way)), way]
        if best > 0.75 * np.count_nonzero(activity):
            break
    stretches = _stretches(evidence, rough, cost, 3 * interval)
    weights = activity * (1 - 0.5 * np.exp(-evidence.clip(-np.log(2))))
    found = _measure(correlation, rough, weights, stretches, interval)
    kept = found[2] < 10 * interval  # A flat peak says nothing.
    if not kept.any():
        return None
    when, column, error = found[:, kept]
    lag, error = column - searched, np.hypot(error, LEAST_ERROR)
    lines = fewest_lines((when + 0.5) * spell, lag, error)
    spans = (stretches[kept] * spell).clip(0, len(x))
    path = _joined(lines, spans, x, y, spell)
    if np.ptp(path.lags) < LEAST_CHANGE * np.sqrt(interval):
        path = LagPath.constant(float(np.average(lag, weights=error**-2)))
    between = np.concatenate([[0], spans.ravel(), [len(x)]]).reshape(-1, 2)
    return Track(path, _best_run(evidence), slice(*between[np.diff(between).argmax()].tolist()))


def _softened(values: Array) -> Array:
    """Between −1 and 1, so that no plume outweighs the others while quiet air stays small; 0 in gaps."""
    known = ~np.isnan(values)
    values = np.where(known, values, 0).astype(np.float32)
    size = np.abs(values)
    return np.asarray(values / (size + np.float32(2 * size.sum() / max(known.sum(), 1) or 1)))


def _correlations(x: Array, y: Array, spell: int, reach: int) -> tuple[Array, Array]:
    """For each spell, the correlation at each lag; and how much CO2 moves in it, 1 being usual."""
    from scipy import fft

    count, width = -(-len(x) // spell), spell + 2 * reach
    own = np.pad(x, (0, count * spell - len(x))).reshape(count, spell)
    padded = np.pad(y, (reach, count * spell - len(y) + reach))
    size = fft.next_fast_len(width, real=True)
    around = fft.rfft(sliding_window_view(padded, width)[::spell], size)
    products = fft.irfft(np.conj(fft.rfft(own, size)) * around, size)[:, : 2 * reach + 1]
    totals = np.concatenate([[0], np.cumsum(padded**2, dtype=float)])
    energies = (totals[spell:] - totals[:-spell]).astype(np.float32)
    theirs = sliding_window_view(energies, 2 * reach + 1)[::spell]
    ours = (own**2).sum(axis=1) * (theirs.max(axis=1) > 0)
    # A few seconds at the edge of a gap would match anything.
    theirs = np.maximum(theirs, 0.1 * theirs.max(axis=1, keepdims=True))
    correlation = products / np.sqrt(ours[:, None] * theirs + np.float32(1e-12)) * (ours > 0)[:, None]
    usual = (ours**2).sum() / (ours.sum() or 1) or 1
    return correlation, np.sqrt(ours / usual).clip(0, 1)


def _evidence(correlation: Array, strength: Array) -> Array:
    """The log odds of each lag in each spell, allowing that half of the spells say nothing.

    Odds average 1 over the lags. So unrelated signals gather no evidence, whatever their shapes, and no
    single plume can pay for a step.
    """
    spread = correlation.std(axis=1) + np.float32(1e-6)
    odds = np.exp((correlation - correlation.max(axis=1, keepdims=True)) * (strength / spread)[:, None])
    return np.asarray(np.log(0.5 + odds * (0.5 / odds.mean(axis=1, keepdims=True))))


def _likeliest_way(evidence: Array, cost: float) -> tuple[Integers, float]:
    """The way down the rows with the most evidence less the cost of its moves (Viterbi), and that total."""
    ramp = cost * np.arange(evidence.shape[1])
    totals = evidence.astype(float)
    for before, row in pairwise(totals):
        rising = np.maximum.accumulate(before + ramp) - ramp
        falling = np.maximum.accumulate((before - ramp)[::-1])[::-1] + ramp
        row += np.maximum(np.maximum(rising, falling), before.max() - COST_OF_A_STEP)
    costs = np.minimum(np.concatenate([ramp[:0:-1], ramp]), COST_OF_A_STEP)
    way = [int(totals[-1].argmax())]
    for row in totals[-2::-1]:
        first = len(ramp) - 1 - way[-1]
        way.append(int((row - costs[first : first + len(ramp)]).argmax()))
    return np.array(way[::-1]), float(totals[-1].max())


def _stretches(evidence: Array, rough: Integers, cost: float, jump: float) -> Integers:
    """Runs of spells, each with enough evidence for a measurement and with no jump of the rough path."""
    enough = max(ENOUGH_EVIDENCE, float(evidence.sum()) / MOST_MEASUREMENTS)
    moves = np.abs(np.diff(rough, prepend=rough[0]))
    net = evidence - cost * np.where(moves > jump, 0, moves)
    pieces = list(pairwise([0, *np.flatnonzero(moves > jump), len(rough)]))
    earned = [_best_run(net[start:end]) for start, end in pieces]
    found = []
    for (start, end), own in zip(pieces, earned, strict=True):
        if own < min(EVIDENCE_FOR_A_JUMP, max(earned)):
            continue
        first, total, most, last = start, 0.0, 0.0, start
        for spell, odds in enumerate(((evidence + net)[start:end] / 2).tolist(), start + 1):
            total += odds
            if total > most:
                most, last = total, spell
            if total >= enough or (spell == end and most >= ENOUGH_EVIDENCE / 2):
                found.append((first, last))
            if not 1e-3 < total < enough:
                first, total, most = spell, 0.0, 0.0
    return np.array(found, int).reshape(-1, 2)


def _best_run(values: Array) -> float:
    """The greatest sum of neighbouring values."""
    totals = np.concatenate([[0], np.cumsum(values)])
    return float((totals - np.minimum.accumulate(totals)).max())


def _measure(
    correlation: Array, rough: Integers, weights: Array, stretches: Integers, interval: float
) -> Array:
    """Where each stretch's correlation peaks: the spell, the column and its standard error; or NaN."""
    apart, width = max(round(interval / 2), 1), round(6 + 2 * interval)
    spells, rows = np.arange(len(rough)), np.arange(len(stretches))

    def sums(values: Array) -> Array:
        totals = np.insert(np.cumsum(values, axis=0, dtype=float), 0, 0, axis=0)
        return np.asarray(totals[stretches[:, 1]] - totals[stretches[:, 0]])

    total = sums(weights)
    columns = (rough[:, None] + np.arange(-width, width + 1)).clip(0, correlation.shape[1] - 1)
    curves = sums(weights[:, None] * correlation[spells[:, None], columns]) / total[:, None]
    top = curves.argmax(axis=1)
    inner = top.clip(apart, 2 * width - apart)
    before, peak, after = (curves[rows, inner + offset] for offset in (-apart, 0, apart))
    sharpness = divide(apart, (2 * peak - before - after) * (top == inner))
    column = sums(weights * rough) / total + top - width + (after - before) / 2 * sharpness
    # Chance tilts the peak as it tilts the curve at other lags, less so the better the signals match.
    tilts = (correlation[:, 2 * apart :] - correlation[:, : -2 * apart]) / 2
    variance = sums(weights**2 * (tilts**2).mean(axis=1)) / total**2 * (1 - peak**2)
    return np.array([sums(weights * spells) / total, column, np.sqrt(variance.clip(0)) * sharpness])


def _joined(lines: list[Line], spans: Integers, x: Array, y: Array, spell: int) -> LagPath:
    """The lines as one path. Two that nearly meet are joined, and between the others is a step."""
    corners = [(int(spans[0, 0]), lines[0].at(spans[0, 0]))]
    for before, after in pairwise(lines):
        (start, end), (resumed, stop) = spans[before.last], spans[after.first]
        free = corners[-1][0] + 2
        if abs(after.at((end + resumed) / 2) - before.at((end + resumed) / 2)) < LEAST_CHANGE:
            left = max((start + end) // 2, free)
            right = max((resumed + stop) // 2, left + 2)
        else:
            seconds = np.arange(max(start - spell, free + 1), max(stop, free + 2))
            old, new = before.at(seconds.clip(None, end + spell)), after.at(seconds.clip(resumed - spell))
            right = _moment_of_step(x, y, seconds, old, new)
            left = right - 1
        corners += [(int(left), before.at(min(left, end + spell)))]
        corners += [(int(right), after.at(max(right, resumed - spell)))]
    corners.append((max(int(spans[-1, 1]), corners[-1][0] + 2), lines[-1].at(spans[-1, 1])))
    return LagPath(tuple(second for second, _ in corners), tuple(float(lag) for _, lag in corners))


def _evened(values: Array) -> Array:
    """Quick changes stressed and busy minutes scaled down, so that one chance match cannot move a step."""
    values = values - 0.75 * moving_mean(values, 15)
    energy = moving_mean(values**2, 41)
    return np.nan_to_num(divide(values, np.sqrt(energy + 0.2 * energy.mean())))


def _moment_of_step(x: Array, y: Array, seconds: Integers, old: Array, new: Array) -> int:
    """The second up to which the old lag matches best, and from which the new one does."""
    before, after = (
        _evened(x.take(seconds, mode="clip"))
        * _evened(y.take(seconds + np.round(lag).astype(int), mode="clip"))
        for lag in (old, new)
    )
    # After a step back, as many seconds have no reading of their own.
    lost = max(round(float(np.median(old - new))), 0)
    later = np.nan_to_num(shifted(np.cumsum(after[::-1], dtype=float)[::-1], lost))
    return int(seconds[np.argmax(np.cumsum(before, dtype=float) - before + later)])
