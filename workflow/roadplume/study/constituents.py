"""What a laboratory reports from a filter. Tunnel studies and stated factors know these species."""

import re
import unicodedata
from collections.abc import Collection
from typing import Annotated

from pydantic import Field

from roadplume.settings import Number
from roadplume.species import Species, canonical_name

BACKUP, DUST = "OC_backup", "road_dust"
OM_PER_OC = 1.4
OmPerOc = Annotated[Number, Field(ge=1, le=5)]

_ELEMENTS = (
    "Li Be B Na Mg Al Si P S Cl K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Rb Sr Y Zr Nb Mo Ru Rh Pd "
    "Ag Cd In Sn Sb Te I Cs Ba La Ce Pr Nd Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi "
    "Th U"
)
_IONS = (
    "SO4 SO42- sulfate sulphate NO3 NO3- nitrate NH4 NH4+ ammonium Cl- chloride F- fluoride Br- bromide "
    "NO2- nitrite PO4 PO43- phosphate oxalate Li+ Na+ K+ Mg2+ Ca2+"
)
CONSTITUENTS = dict.fromkeys([*_ELEMENTS.split(), *_IONS.split(), "TC", BACKUP, DUST], Species("mass"))


def sampled(name: str) -> str:
    """What a species' samples are called where an instrument measures it too."""
    return f"{name}_sample"


BLACK_CARBON = ("EC", sampled("BC"), "BC")
"""In order of preference: beside a filter's OC, the filter's own black carbon."""


def species_name(typed: str, known: Collection[str]) -> str:
    """The known name, also for a charge written as in SO₄²⁻, SO4^2-, SO4-2, SO4= or Ca++."""
    if typed.strip() in known:
        return typed.strip()
    plain = re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", typed)).replace("−", "-")
    plain = re.sub(r"(--|-2|=)$", "2-", re.sub(r"(\+\+|\+2)$", "2+", plain))
    if plain == "co" and "CO" in known:
        # Cobalt is never written so.
        return "CO"
    return canonical_name(plain if plain.endswith(("+", "-")) else typed, known)
