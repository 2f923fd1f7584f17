"""A stretch of CO2 and a log, turned into passages: each with its plume, or the reason that it has none."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from roadplume.carbon import OK
from roadplume.clock import Integers
from roadplume.methods.roadside import matching
from roadplume.methods.roadside.fit import Joint
from roadplume.methods.roadside.plumes import (
    NOBODY,
    Plumes,
    Trace,
    covered,
    limits,
    separate,
    span_sums,
    touching,
)
from roadplume.methods.roadside.settings import Roadside
from roadplume.methods.roadside.shapes import decompose
from roadplume.units import Array, Mask

SMALL_RISE, CLOSE_FOLLOWER, UNRESOLVED = "small_rise", "close_follower", "unresolved"
MISSING = "missing_data"
INTEGRAL, FIT = "integral", "fit"
# A log vouches that a plume is one vehicle's, so it takes a deeper dip to cut it in two.
_DIP_LOGGED, _DIP_UNLOGGED = 0.7, 0.4
_DOUBT = 2
"""Seconds by which a plume may miss the time at which it is due."""
_NEAR = 30
"""Plumes that are fewer seconds apart in CO2 may overlap in a slower instrument."""
_SAME_MOMENT = 2.0
"""Two vehicles logged closer than this might have passed in either order."""


@dataclass(frozen=True)
class Passages:
    table: pl.DataFrame
    """vehicle (its place in the log), start, peak, end, rise, status, method, and its places
    `in_alone` and `in_joint`. Seconds are indices into the trace."""
    trace: Trace
    alone: Plumes
    """The plumes that overlap no other."""
    room: tuple[Integers, Integers]
    """For each of those, the end of the plume before and the start of the one after."""
    joint: Joint | None
    crowded: Mask
    """The seconds of the other plumes."""
    quiet: Mask
    """The seconds of no plume."""
    better_delay: float | None


def find(co2: Array, logged: Array | None, rules: Roadside) -> Passages:
    """`logged` holds sorted times as indices into `co2`; without it, each plume is a passage."""
    trace = Trace.of(co2, round(rules.longest_plume))
    times = np.zeros(0) if logged is None else logged
    peaks, clarity = trace.peaks(rules.min_rise)
    paired = matching.match(times, peaks, clarity, rules.search)
    dip = _DIP_UNLOGGED if logged is None else _DIP_LOGGED
    plumes = limits(trace, *separate(trace, peaks, paired.vehicles, rules.min_rise, dip))
    # A follower rises from its leader's tail, and a leader may fall into the follower's rise.
    tall = (plumes.rise > rules.min_rise) | (trace.excess[plumes.peak] > 2 * rules.min_rise)
    plumes = plumes[tall | (plumes.vehicle != NOBODY)]

    absent = np.setdiff1d(np.arange(len(times)), plumes.vehicle)
    due = np.round(times[absent] + paired.delay).astype(np.int64)
    # A vehicle without a peak of its own may be hidden in another's plume, or in the skirts of one.
    skirt = np.maximum((plumes.end - plumes.start) // 4, _DOUBT)
    first, last = plumes.start - skirt, plumes.end + skirt
    inside = covered(len(co2), first, last)
    hidden = span_sums(inside, due, due) > 0
    overlaps = touching(trace, plumes) | (span_sums(covered(len(co2), due, due), first, last) > 0)
    seen = {name: getattr(plumes, name) for name in ("vehicle", "start", "peak", "end", "rise")}
    near = span_sums(inside, due - round(rules.search), due + round(rules.search)) > 0
    table = pl.concat(
        [
            pl.DataFrame({**seen, "overlaps": overlaps, "due": plumes.peak, "near": plumes.peak >= 0}),
            pl.DataFrame({"vehicle": absent, "overlaps": hidden, "due": due, "near": near}),
        ],
        how="diagonal",
    ).sort("due", "vehicle")
    table, joint = table.with_columns(unresolved=False, in_joint=pl.lit(None, pl.Int64)), None
    if rules.overlap == "fit" and (overlaps.any() or (plumes.start[1:] - plumes.end[:-1] < _NEAR).any()):
        table, joint = _fitted(table, trace, co2, rules.min_rise, paired.scatter)
    single = ~pl.col("overlaps") & pl.col("peak").is_not_null()
    table = table.with_columns(in_alone=pl.when(single).then(single.cum_sum().cast(pl.Int64) - 1))
    alone = np.isin(plumes.peak, table.filter(single)["peak"].to_numpy())
    others = table.filter("overlaps").drop_nulls("peak")
    first, last = others["start"].to_numpy(), others["end"].to_numpy()
    crowded = covered(len(co2), first - 5, last + 15)
    return Passages(
        _judged(table, trace, logged, rules),
        trace,
        plumes[alone],
        (np.append(0, plumes.end)[:-1][alone], np.append(plumes.start, len(co2) - 1)[1:][alone]),
        joint,
        crowded,
        ~(crowded | covered(len(co2), plumes.start, plumes.end + (plumes.end - plumes.start) // 2)),
        matching.better_delay(times, peaks, clarity, rules.search),
    )


def _fitted(
    table: pl.DataFrame, trace: Trace, co2: Array, min_rise: float, scatter: float
) -> tuple[pl.DataFrame, Joint]:
    """The table with the fit's limits and rise for the passages that overlap."""
    from scipy.signal import peak_widths

    chosen = table.with_row_index().filter("near")
    peaks = trace.peaks(min_rise)[0]
    peaks = peaks[trace.excess[peaks] >= np.median(trace.excess[peaks])]
    width = float(np.median(peak_widths(trace.excess, peaks, wlen=241)[0]))
    unseen = chosen["peak"].is_null().to_numpy()
    doubt = np.maximum(np.where(unseen, scatter, 1.0), width / 3)
    joint = Joint.of(decompose(trace, co2, chosen["due"].to_numpy() * 1.0, doubt, width))
    start, peak, end = joint.limits()
    rise = joint.parts.values.max(axis=1)
    found = {"start": start, "peak": peak, "end": end, "rise": rise}
    found["unresolved"] = joint.unresolved(rise > min_rise)
    overlaps = chosen["overlaps"].to_numpy() | unseen | joint.shared()
    update = pl.DataFrame({"index": chosen["index"], "overlaps": overlaps, **found}).filter(overlaps)
    table = table.with_row_index().update(update, on="index").drop("index")
    return table.with_columns(
        in_joint=pl.when("near").then(pl.col("near").cum_sum().cast(pl.Int64) - 1)
    ), joint


def _judged(table: pl.DataFrame, trace: Trace, logged: Array | None, rules: Roadside) -> pl.DataFrame:
    headway = np.full(len(table), np.inf)
    if logged is not None:
        table = table.filter(pl.col("vehicle") != NOBODY)
        gaps = np.diff(logged, prepend=-np.inf, append=np.inf)
        headway = np.minimum(gaps[:-1], gaps[1:])[table["vehicle"].to_numpy()]
    # Where there is no plume, data are needed for as far as one could have been.
    reach = round(rules.search / 3)
    first = table["start"].fill_null(table["due"] - reach).to_numpy() - 1
    last = table["end"].fill_null(table["due"] + reach).to_numpy() + 1
    overlaps, rise = table["overlaps"].to_numpy(), table["rise"].fill_null(0).to_numpy()
    faults = {
        MISSING: span_sums(~trace.gap, first, last) <= last - first,
        CLOSE_FOLLOWER: (overlaps & (rules.overlap == "skip")) | (headway < rules.min_headway),
        UNRESOLVED: table["unresolved"].to_numpy() | (overlaps & (headway < _SAME_MOMENT)),
        SMALL_RISE: rise <= rules.min_rise,
    }
    fitted = pl.when(pl.lit(rules.overlap == "fit")).then(pl.lit(FIT))
    return table.with_columns(
        status=pl.Series(np.select(list(faults.values()), list(faults), OK), dtype=pl.String),
        method=pl.when("overlaps").then(fitted).when(pl.col("peak").is_not_null()).then(pl.lit(INTEGRAL)),
    ).drop("overlaps", "unresolved", "due", "near")
