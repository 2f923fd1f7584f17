"""Settings of comparisons between campaigns, groups and species."""

from collections.abc import Collection
from typing import Annotated, Any

from pydantic import BeforeValidator

from roadplume.errors import suggest
from roadplume.inventory.settings.stated import Year
from roadplume.settings import Name, SettingError, Settings, listed
from roadplume.statistics.settings import MonteCarlo


class Side(Settings):
    """Some of a study's mean factors, or just the study's name."""

    study: Name | None = None
    """A study, or stated factors. Under `against` the default is the study under `of`."""
    group: Annotated[tuple[str, ...], BeforeValidator(listed)] = ()
    """Several are averaged with equal weight. Without any: `all` if the other side names one, and
    otherwise each group that both sides have."""
    species: Annotated[tuple[str, ...], BeforeValidator(listed)] = ()
    """Several are summed. Without any: the other side's, or else each that both sides have."""
    year: Year | None = None
    """For a change per year. Stated factors can give their own."""

    @classmethod
    def shorthand(cls, given: Any) -> Any:
        return {"study": given} if isinstance(given, str | int) else given


class Comparison(Settings):
    """The ratio of one mean factor to another, and the change that it amounts to."""

    of: Side
    """The factors in question."""
    against: Annotated[tuple[Side, ...], BeforeValidator(listed)] = ()
    """One or more references. Without any, only the factors under `of` are given."""
    monte_carlo: MonteCarlo = MonteCarlo()
    """How the ratio's interval is drawn."""

    def checked(self, sources: Collection[str]) -> "Comparison":
        if self.of.study is None:
            raise SettingError("the key `study` is missing", "of")
        against = tuple(
            side.model_copy(update={"study": side.study or self.of.study}) for side in self.against
        )
        for key, side in (("of", self.of), *(("against", side) for side in against)):
            if side.study not in sources:
                raise SettingError(
                    f"no study is called '{side.study}'. {suggest(str(side.study), sources)}", key
                )
        return self.model_copy(update={"against": against})
