"""`--label` makes an input and a control of one table."""

import io
from pathlib import Path

import pandas as pd
import pytest

from automotif import AutomotifWarning, InputError, read
from tests.command import command

LOG = "case,step,failed\n1,a,\n2,a,0\n1,b,1\n2,c,0\n3,a,1\n3,b,\n4,b,\n4,a,\n"
COLUMNS = {"column": "step", "group_by": "case"}


def test_a_value_in_any_row_counts(load):
    for reader in (
        lambda **options: load(LOG, **options),
        lambda **options: read(pd.read_csv(io.StringIO(LOG)), **options),
    ):
        assert reader(label="failed=1", **COLUMNS).names == ("1", "3")
        assert reader(label="FAILED != 1", **COLUMNS).names == ("2", "4")


def test_labels_stay_with_their_sequences_when_rows_are_skipped(load):
    with pytest.warns(AutomotifWarning, match="skipped rows"):
        assert load(LOG + "4,,1\n", label="failed=1", **COLUMNS).names == ("1", "3", "4")
    with pytest.warns(AutomotifWarning, match="skipped 1 empty"):
        assert list(load("word,kind\n,y\nab,n\ncd,y\n", column="word", label="kind=y")) == ["cd"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LOG, COLUMNS | {"label": "failed"}, "COLUMN=VALUE"),
        (LOG, COLUMNS | {"label": "failed=yes"}, "no sequence has 'yes' .* holds '', '0', '1'"),
        (LOG, COLUMNS | {"label": "step=a"}, "every sequence has 'a'"),
        (LOG, COLUMNS | {"label": "outcome=1"}, "no column 'outcome' for --label"),
        (LOG, {"label": "failed=1"}, "--column"),
        (">a\nACGT\n", {"label": "failed=1", "column": 1}, "in1 has no columns"),
    ],
    ids=range(6),
)
def test_refusals(load, text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)


@pytest.mark.usefixtures("scratch")
def test_run_takes_the_others_as_its_control():
    header, *rows = LOG.splitlines(keepends=True)
    for name, cases in {"all": "1234", "failed": "13", "others": "24"}.items():
        Path(name).write_text(header + "".join(row for row in rows if row[0] in cases))
    options = "--column step --group-by case -p 1 -m 1:2 --quorum 1 --format tsv"
    labelled = command(f"run all --label failed=1 {options}")
    assert labelled.rows[1][:3] == ["a * b", "2", "0"]
    assert labelled.out == command(f"run failed --control others {options}").out
    assert "give only one" in command(f"run all --label failed=1 --control others {options}").err
