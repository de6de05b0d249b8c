"""A log's sequences carry the times of their events, or say why they cannot."""

import pickle
import re

import pandas as pd
import pytest

from automotif import read


@pytest.fixture
def times_of(load):
    def times_of(*cells, **options):
        columns = ["t", "u"][: cells[0].count(";") + 1]
        text = f"case;step;{';'.join(columns)}\n" + "".join(f"x;a;{cell}\n" for cell in cells)
        return load(text, column="step", group_by="case", order_by=columns, **options).times

    return times_of


@pytest.mark.parametrize(
    ("cells", "options", "seconds"),
    [
        (["2026-03-01 10:00:00.25", "2026-03-01 09:00:00.5"], {}, 3599.75),
        (["2026-03-29T01:30+01:00", "2026-03-29T03:30+02:00"], {}, 3600),
        (["13/03/2026", "01/04/2026"], {}, 19 * 86_400),
        (["01/03/2026 9:00", "01/03/2026 9:05"], {}, 300),
        (["01/03/2026", "02/03/2026"], {"time_format": "%m/%d/%Y"}, 31 * 86_400),
        (["2026-03-01;23:00", "2026-03-02;1:00 AM"], {}, 7200),
        (["2026-03-01 09:00;2", "2026-03-01 09:01;1"], {}, 60),
        (["Mar  1 21:00:00", "Mar  2 21:00:00"], {}, 86_400),
        (["Feb 28 21:00:00", "Feb 29 09:00:00", "Mar  1 21:00:00"], {}, 2 * 86_400),
        (["9:05", "21:05:30"], {}, 43_230),
        (["1026-01-01 00:00:00.000000001", "2026-01-01 00:00:00.000000001"], {}, 365_243 * 86_400),
    ],
)
def test_dates_are_seconds(times_of, cells, options, seconds):
    times = times_of(*cells, **options)
    assert (times.seconds[0], times.seconds[-1], times.doubt) == (0, seconds, "")


@pytest.mark.parametrize(
    ("cells", "value"),
    [
        (["-0,5", "2,25"], 2.75),
        (["1e3", "2.5e-1"], 999.75),
        (["1772355600000000000", "1772355600000000007"], 7),
    ],
)
def test_numbers_are_not_seconds(times_of, cells, value):
    times = times_of(*cells)
    assert (times.values.tolist(), times.seconds) == ([0, value], None)


@pytest.mark.parametrize(
    ("cells", "doubt"),
    [
        (
            ["01/03/2026", "02/03/2026"],
            "line 3 is one if the day is first, .* month is first; give --time-format",
        ),
        (["1.100", "1.200"], "marks thousands"),
        (["Feb 28 21:00:00", "Mar  1 21:00:00"], "no year"),
        (["2026-03-01;9", "2026-03-01;10"], "do not make one time"),
        (["1;9:00", "2;8:00"], "do not make one time"),
        (["1e30", "1"], "too large"),
    ],
)
def test_doubts(times_of, cells, doubt):
    times = times_of(*cells)
    assert times.values is None
    assert re.search(doubt, times.doubt)


STAMPS = pd.to_datetime(["2026-03-01 09:01:30", "2026-03-01 09:00:00"])


@pytest.mark.parametrize(
    ("column", "value", "are_seconds"),
    [
        (STAMPS, 90, True),
        (STAMPS.tz_localize("UTC").as_unit("ns"), 90, True),
        (STAMPS - STAMPS[0], 90, True),
        (STAMPS.astype(str), 90, True),
        ([7, -3], 10, False),
        ([0.1 + 0.2, 0.1], 0.2, False),
        (pd.array([0.3, 0.1], "Float32"), 0.2, False),
    ],
)
def test_columns_of_a_dataframe(column, value, are_seconds):
    frame = pd.DataFrame({"case": 1, "step": ["b", "a"], "t": column})
    times = read(frame, column="step", group_by="case", order_by="t").times
    assert (times.values.tolist(), times.are_seconds) == ([0, value], are_seconds)


def test_times_follow_their_sequences(load):
    text = "case,step,t\nx,a,1\ny,,2\ny,b,9\nx,b,4\ny,a,5\n"
    with pytest.warns(UserWarning, match="skipped rows"):
        sequences = load(text, column="step", group_by="case", order_by="t", alphabet="text")
    assert pickle.loads(pickle.dumps(sequences[::-1])).times.values.tolist() == [0, 4, 0, 3]


def test_a_further_column_breaks_ties(times_of):
    assert times_of("9:00", "9:00", "9:01").tied == 0.5
    assert times_of("9:00;1", "9:00;2", "9:01;3").tied == 0
