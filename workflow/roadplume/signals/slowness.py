"""How much more slowly than CO2 an instrument responds.

A lag delays quick and slow changes alike. A slow response delays the slow ones more. So the two can be
told apart by the phase between the signals at each frequency, which noise in either signal does not bias.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from roadplume.signals.grid import bridged
from roadplume.units import Array

WINDOW = 256
"""Seconds; longer for a slow instrument."""
MOST_WINDOWS = 160
GROUPS = 8
"""Each is left out in turn, for the standard error."""
_SLOWER = np.concatenate([np.arange(1, 10, 0.5), np.arange(10, 20), np.arange(20, 61, 2)])
CANDIDATES = np.concatenate([-_SLOWER[::-1], [0], _SLOWER])


@dataclass(frozen=True)
class Slowness:
    seconds: float
    """An e-folding time. Negative where CO2 is the slower."""
    error: float
    lag: float
    """What remains of the lag once that response is undone."""


def mean_delay(response: Any, interval: int = 1) -> Any:
    """By how much `corrections.slowed` moves a plume's centre; negative for a negative response."""
    kept = np.exp(-interval / np.maximum(np.abs(response), 1e-9))
    return np.sign(response) * interval * kept / (1 - kept)


def estimate(co2: Array, signal: Array, interval: float = 1) -> Slowness | None:
    """From two signals that are aligned at their best match. None where the data cannot tell."""
    step = round(interval)
    spectra = _spectra(co2, signal, step)
    if spectra is None:
        return None
    frequency, cross, power = spectra
    weight = _weights(cross.sum(axis=0), power.sum(axis=0))
    if np.count_nonzero(weight) < 4:
        return None
    frequency, cross, weight = frequency[weight > 0], cross[:, weight > 0], weight[weight > 0]
    sums = np.array([cross[group::GROUPS].sum(axis=0) for group in range(GROUPS)])
    samples = np.vstack([sums.sum(axis=0), sums.sum(axis=0) - sums])
    seconds, lag, agreement = _fit(frequency, np.angle(samples), weight, step)
    # Changes between a slow instrument's readings pass for a response of up to its interval.
    error = max(float(np.sqrt((GROUPS - 1) * seconds[1:].var())), 0.4 * (step - 1), 0.3)
    explained = agreement[0] > 0.9 and abs(seconds[0]) < CANDIDATES[-1]
    if not explained or error > max(1.5, abs(seconds[0]) / 3):
        return None
    # A slow instrument's response is undone from reading to reading, which moves a plume less far.
    rest = mean_delay(seconds[0]) - mean_delay(seconds[0], step) if seconds[0] > 0 else 0
    return Slowness(float(seconds[0]), error, float(lag[0] + rest))


def _spectra(co2: Array, signal: Array, step: int) -> tuple[Array, Any, Array] | None:
    """Angular frequencies, and each window's cross spectrum and power spectra, of the signals' changes."""
    from scipy import fft

    length = max(WINDOW, 24 * step)
    changes = np.diff([bridged(co2, 3), bridged(signal, 3)]).astype(np.float32)
    changes[:, np.isnan(changes[0] + changes[1])] = 0
    if changes.shape[1] < length:
        return None
    windows = sliding_window_view(changes, length, axis=1)[:, :: length // 2]
    energy = np.einsum("ijk,ijk->ij", windows, windows)
    used = np.flatnonzero((energy > 0).all(axis=0))
    if len(used) < GROUPS:
        return None
    used = np.sort(used[np.argsort(-energy[0, used], kind="stable")[:MOST_WINDOWS]])
    # Windows with plumes count alike, so that no one plume decides, and quiet ones count less.
    scale = np.sqrt(energy[:, used] + np.median(energy[:, used], axis=1, keepdims=True))
    frequency = 2 * np.pi * fft.rfftfreq(length)
    band = (frequency > frequency[1]) & (frequency < min(1.6, 2.5 / step))
    x, y = fft.rfft(windows[:, used] * np.hanning(length) / scale[..., None])[..., band]
    return frequency[band], np.conj(x) * y, np.abs(np.stack([x, y], axis=1)) ** 2


def _weights(cross: Any, power: Array) -> Array:
    """The inverse of each phase's variance, up to a factor; 0 where the signals have little in common."""
    coherence = (np.abs(cross) ** 2 / (power[0] * power[1])).clip(0, 0.95)
    return np.asarray(np.where(coherence > 0.05, coherence / (1 - coherence), 0))


def _fit(frequency: Array, phases: Array, weight: Array, step: int) -> tuple[Array, Array, Array]:
    """For each row of phases: the response and lag that fit best, and the mean cosine of what is left."""
    kept = np.exp(-1 / np.maximum(np.abs(CANDIDATES), 1e-9))[:, None]
    behind = np.sign(CANDIDATES)[:, None] * np.angle(1 - kept * np.exp(-1j * frequency))
    # Phases wrap, so each response's lag is searched for on a grid and then refined.
    tried = np.arange(-60, 61) * max(0.5, step / 4)
    turned = weight * np.exp(1j * (phases[0] + behind))
    guess = tried[np.einsum("ij,jk->ik", turned, np.exp(1j * frequency[:, None] * tried)).real.argmax(axis=1)]
    lever = weight * frequency / (weight @ frequency**2)
    left = phases[:, None] + behind + guess[:, None] * frequency
    lag = np.zeros(left.shape[:2])
    left = left.astype(np.float32)
    for _ in range(2):
        lag -= np.sin(left + (lag[..., None] * frequency).astype(np.float32)) @ lever
    agreement = np.cos(left + (lag[..., None] * frequency).astype(np.float32)) @ weight / weight.sum()
    rows, best = np.arange(len(phases)), agreement.argmax(axis=1)
    return CANDIDATES[best], (lag + guess)[rows, best], agreement[rows, best]
