"""XES logs, and the binary tables that are refused by name."""

import gzip
import io
import tracemalloc
import zipfile

import pytest

from automotif import AutomotifWarning, InputError, read


def event(name, minute=None, more=""):
    time = (
        ""
        if minute is None
        else f'<date key="time:timestamp" value="2026-03-01T09:{minute:02}:00.000+01:00"/>'
    )
    return f'<event><string key="concept:name" value="{name}"/>{time}{more}</event>\n'


def trace(name, *events, more=""):
    return f'<trace><string key="concept:name" value="{name}"/>\n{"".join(events)}{more}</trace>\n'


def log(*traces, head='<?xml version="1.0"?>\n<!-- <other> -->'):
    defaults = '<global scope="event"><string key="concept:name" value="__INVALID__"/></global>'
    return f'{head}<log xmlns="http://www.xes-standard.org/">{defaults}\n{"".join(traces)}</log>\n'


NESTED = '<list key="parts"><values><string key="concept:name" value="part"/></values></list>'
LOG = log(
    trace(
        "A", event("pay &amp; go", 30, NESTED), event("café", 10), more='<boolean key="late" value="true"/>'
    ),
    trace("A", event("NA", 5, '<string key="org:resource" value="desk"/>')),
)


@pytest.mark.parametrize(
    "content",
    [
        LOG,
        gzip.compress(LOG.encode()),
        LOG.encode("utf-16"),
        LOG.replace("\n", "\r\n").encode("utf-8-sig"),
        LOG.replace("?>", ' encoding="ISO-8859-1"?>').encode("latin-1"),
    ],
    ids=["plain", "gzip", "utf-16", "windows", "latin-1"],
)
def test_a_trace_is_a_sequence_in_the_order_of_its_times(load, content):
    sequences = load(content)
    assert list(sequences) == [("café", "pay & go"), ("NA",)]
    assert sequences.names == ("A", "A#2")
    assert sequences.times.seconds.tolist() == [0, 1200, 0]


def test_other_attributes_are_columns(load):
    assert load(LOG, label="late=true").names == load(LOG, label="case:late=true").names == ("A",)
    assert load(LOG, label="org:resource=desk").names == ("A#2",)
    ranked = log(
        trace("A", event("a", 1, '<int key="n" value="10"/>'), event("b", 2, '<int key="n" value="9"/>'))
    )
    assert list(load(ranked, order_by="n")) == [("b", "a")]
    assert list(load(ranked, column="n")) == [("10", "9")]


def test_traces_of_several_files_stay_apart(load):
    sequences = load(LOG, LOG)
    assert (len(sequences), sequences.times.seconds.tolist()) == (4, [0, 1200, 0] * 2)


def test_without_every_time_the_file_gives_the_order(load):
    assert load(log(trace("A", event("b"), event("a")))).times.doubt
    with pytest.warns(AutomotifWarning, match="line 5: the event has no time:timestamp"):
        assert list(load(log(trace("A", event("b", 9), event("a"))))) == [("b", "a")]


def test_an_empty_trace_is_skipped(load):
    with pytest.warns(AutomotifWarning, match="no event"):
        assert load(log(trace("A"), trace("B", event("a"), event("b")))).names == ("B",)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (LOG[:-20], {}, "in1, line 8: .* cut short"),
        (LOG.replace("&amp;", "&"), {}, "in1, line 4: the XML is damaged"),
        (LOG.replace("&amp;", "&own;"), {}, "line 4: .* undefined entity"),
        (LOG.replace("</trace>", "", 1), {}, "line 7: this trace is not directly inside a log"),
        (LOG.replace("09:10", "09:70"), {}, "in1, line 5 has .* no such date"),
        (LOG.replace("?>", ' encoding="none"?>'), {}, "encoding is unsupported"),
        (
            log(trace("A", event("&e;")), head='<!DOCTYPE log [<!ENTITY e "x">]>'),
            {},
            "line 1: .* never expanded",
        ),
        (log(event("a")), {}, "line 3: this event is not directly inside a trace"),
        (log(), {}, "no trace with an event"),
        (LOG, {"column": "step"}, "'step' for --column; the first event has 'concept:name'.*'case:late'"),
    ],
    ids=range(10),
)
def test_faults(load, content, options, message):
    with pytest.raises(InputError, match=message):
        load(content, **options)


def test_the_file_is_never_held_whole(load, tmp_path):
    wide = event("a", 1, f'<string key="remark" value="{"x" * 20_000}"/>')
    load(log(*[trace("A", wide, event("b", 2))] * 1000))
    tracemalloc.start()
    try:
        assert len(read("in1")) == 1000
        assert tracemalloc.get_traced_memory()[1] < (tmp_path / "in1").stat().st_size / 2
    finally:
        tracemalloc.stop()


def workbook():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("xl/workbook.xml", "<workbook/>")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PAR1\x15\x04\x15 PAR1", r"Parquet file.*pandas\.read_parquet\('in1'\)"),
        (workbook(), r"Excel file.*pandas\.read_excel\('in1'\)"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"Excel file.*pandas\.read_excel"),
    ],
    ids=["parquet", "xlsx", "xls"],
)
def test_binary_tables_are_refused_with_the_line_that_reads_them(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content, column="step", group_by="case")


def test_text_may_begin_as_those_formats_do(load):
    assert list(load("PAR1 PAR2\n", alphabet="tokens")) == [("PAR1", "PAR2")]
    assert list(load("<log in> a\n", alphabet="tokens")) == [("<log", "in>", "a")]
    assert list(load("<log>\n", alphabet="text")) == ["<log>"]
