"""The log of a roadside study."""

from datetime import UTC

import pytest
from pytest import approx

from roadplume.errors import InputError
from roadplume.methods.roadside import vehicles
from roadplume.methods.roadside.settings import Roadside
from roadplume.readers.settings import TableOptions

STUDY = Roadside.model_validate({"method": "roadside", "station": "exit", "fuel": "diesel"})
FIRST = "a,2006-07-19 12:00:01"


def read(folder, text, speed_unit=None, distance=None):
    (folder / "log.csv").write_text(text)
    study = STUDY.model_copy(update={"speed_unit": speed_unit, "distance": distance})
    return vehicles.read(str(folder / "log.csv"), study, UTC, TableOptions())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"id,time,fuel\n{FIRST},diesel\nb,2006-07-19 12:01:00,disel", "line 3: unknown fuel 'disel'"),
        (f"id,time\n{FIRST}\n\n{FIRST}", "line 4: the id 'a' is repeated; line 2 has it too"),
        (f"id,time\n{FIRST}\nb,soon", "line 3: 'soon' in column 'time' is not a date and time"),
        (f"id,time,speed\n{FIRST},-3", "line 2: a speed of -3 km/h"),
        (f"id,time,speed\n{FIRST},60\nb,2006-07-19 12:01:00,fast", "line 3: 'fast' in column 'speed'"),
        (f"id,time,speed (kg)\n{FIRST},3", "'kg' is no unit of speed"),
        (f"id,when\n{FIRST}", "no column 'time'"),
        ("id,time\n", "no rows under the header"),
        ("id,time\n" + "".join(f"{n},2006-07-19 12:0{n // 2}\n" for n in range(12)), "cut off the seconds"),
    ],
)
def test_a_faulty_log_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text + "\n")


def test_speeds_in_other_units_and_from_transit_times(tmp_path):
    assert read(tmp_path, f"id,time,speed\n{FIRST},10\n", "m/s")["speed"][0] == approx(36)
    text = f"id,time,entered\n{FIRST},2006-07-19 11:59:01\n"
    assert read(tmp_path, text, distance=1000)["speed"].to_list() == [approx(60)]
    with pytest.raises(InputError, match="line 2: the time is not after `entered`"):
        read(tmp_path, text.replace("11:59", "12:59"), distance=1000)


@pytest.mark.parametrize(
    ("entered", "speed"), [("2006-07-19 11:59:01", approx(60)), ("", None), ("NA", None)]
)
def test_a_vehicle_that_was_not_seen_entering_has_no_speed(tmp_path, entered, speed):
    text = f"id,time,entered\n{FIRST},{entered}\nb,2006-07-19 12:01:00,\n"
    assert read(tmp_path, text, distance=1000)["speed"].to_list() == [speed, None]


def test_the_header_and_the_setting_must_agree_on_the_unit_of_speed(tmp_path):
    assert read(tmp_path, f"id,time,speed (kph)\n{FIRST},10\n", "km/h")["speed"][0] == 10
    assert read(tmp_path, f"id,time,speed (radar)\n{FIRST},10\n", "m/s")["speed"][0] == approx(36)
    with pytest.raises(InputError, match="gives 'speed' in mph, but `speed_unit` is km/h"):
        read(tmp_path, f"id,time,speed (mph)\n{FIRST},10\n", "km/h")
