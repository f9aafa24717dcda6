import bz2
import csv
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import dygetviz_widget as dv

CLEAN = "source,target,time,weight\nJosé,Zoë,1,1.5\nZoë,Al,2,2\nAl,José,2,1234.25\n"
ROWS = [("José", "Zoë", 1, 1.5), ("Zoë", "Al", 2, 2.0), ("Al", "José", 2, 1234.25)]
HEADER, BODY = CLEAN.split("\n", 1)


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("edges.csv", data)
        archive.writestr("__MACOSX/._edges.csv", b"\0\5")
    return buffer.getvalue()


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "cr cr lf": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "dos end mark": CLEAN + "\x1a",
    "zero bytes": CLEAN.replace("Al,", "Al\0,", 1),
    "full-width digits": CLEAN.replace("1.5", "\uff11\uff0e\uff15"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": "  " + CLEAN.replace(",", "   \t ").replace("\n", " \n  "),
    "mixed": "source target time weight\nJosé,Zoë,1,1.5\nZoë\tAl\t2\t2\nAl José 2 1234.25\n",
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"').replace("1234.25", '"1.234,25"'),
    "thousands": CLEAN.replace("1234.25", '"1,234.25"'),
    "currency": CLEAN.replace("1234.25", "$1 234.25"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "My contacts\n\n" + CLEAN,
    "padded title": "Contacts,,,\nExported:,2024-01-01,,\n,,,\n" + CLEAN,
    "title of four words": "Contacts of my friends\n" + CLEAN.replace(",", " "),
    "title and no header": "Contacts, by day\n"
    + BODY.replace(",1.5", "").replace(",2\n", "\n").replace(",1234.25", ""),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n \n"),
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", " \n"),
    "no-break spaces": CLEAN.replace(",", "\xa0,"),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.split()),
    "spaces before quotes": "".join(
        '"' + line.replace(",", '", "') + '"\n' for line in CLEAN.split()
    ),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators in rows": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.split()),
    "comments": "% made, today\n# by me\n" + CLEAN.replace("\nAl", "\n# a, b, c, d\nAl"),
    "commented header": "# about\n# " + CLEAN,
    "tight commented header": "#" + CLEAN,
    "upper case": HEADER.upper() + "\n" + BODY,
    "joined files": CLEAN.replace("\nAl", f"\n\ufeff{HEADER}\nAl"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zstd": pa.compress(CLEAN.encode(), "zstd", asbytes=True),
    "zip": zipped(CLEAN),
    "zip of gzip of utf-16": zipped(gzip.compress(CLEAN.encode("utf-16"))),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("how", SAVED)
def test_reads_like_the_clean_file(how, write, rows):
    expected = [(*row[:3], 1.0) for row in ROWS] if how == "title and no header" else ROWS
    assert rows(dv.read(write(SAVED[how]))) == expected


@pytest.mark.parametrize(
    ("page", "people"),
    [
        ("cp1252", ["José", "Zoë", "Müller"]),
        ("mac_roman", ["José", "Zoë", "Müller"]),
        ("cp1250", ["Michał", "Wałęsa", "Dąbrowski"]),
        ("cp1251", ["Александр", "Екатерина", "Владимир"]),
        ("cp932", ["さくら", "たなか太郎", "すずき花子"]),
    ],
)
def test_legacy_code_pages_are_guessed_aloud(page, people, write):
    a, b, c = people
    path = write(f"source,target,time\n{a},{b},1\n{b},{c},2\n".encode(page))
    with pytest.warns(dv.InputWarning, match="encoding="):
        assert set(dv.read(path).nodes) == set(people)
    assert set(dv.read(path, encoding=page).nodes) == set(people)


@pytest.mark.parametrize(
    "ids",
    [
        ["007", "7", "07"],
        ["NA", "null", "nan"],
        ["1e5", "100000", "0x10"],
        ["1.10", "1.1", "1.100"],
        ["+1", "1", "2"],
        ["#python", "#java", "ann"],
        ["10.0.10.1", "10.0.10.2", "10.0.11.1"],
        ["Jon Snow", "Arya Stark", "Ned Stark"],
        ["May", "June", "Mark 2"],
        ["True", "False", "None"],
        [1234567890123456789, 1234567890123456788, 1],
        [2**64 - 1, 2**64 - 2, 1],
        [-1, 0, 10],
    ],
)
@pytest.mark.parametrize("sep", [",", "\t", ";"])
def test_ids_survive(ids, sep, write, rows):
    a, b, c = ids
    expected = [(a, b, 1), (b, c, 2), (c, a, 3)]
    text = "".join(sep.join(map(str, row)) + "\n" for row in [("from", "to", "t"), *expected])
    assert rows(dv.read(write(text)), "source", "target", "time") == expected


@pytest.mark.parametrize("seed", range(25))
def test_whatever_the_csv_module_writes_reads_back(seed, write, rows):
    rng = np.random.default_rng(seed)
    letters = list("ab,;\t \"'|é#")
    people = ["x" + "".join(rng.choice(letters, rng.integers(5))) + "y" for _ in range(6)]
    notes = ["plain", "two\nlines", "x\n# y", 'say "hi"']
    expected = [(*rng.choice(people, 2), t, rng.choice(notes)) for t in range(20)]
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=",;\t"[seed % 3], quoting=seed % 2)
    writer.writerows([("source", "target", "time", "note"), *expected])
    assert rows(dv.read(write(buffer.getvalue())), "source", "target", "time", "note") == expected


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("a,b,soon,1", "the time 'soon' is not a number"),
        ("a,b,,1", "the time is empty"),
        ("a,b,inf,1", "the time 'inf'"),
        (",b,3,1", "the source is empty"),
        ("a", "the target is empty"),
        ("a,b,3,heavy", "the weight 'heavy'"),
        ("a,b,3,inf", "the weight 'inf'"),
        ("a,b,3,1,extra", "more fields"),
    ],
)
@pytest.mark.parametrize("good", [0, 5, 400])
def test_a_bad_row_is_reported_with_its_line(bad, message, good, write):
    text = "Title\n\nsource,target,time,weight\n# note\n" + "a,b,1,1\n\n" * good
    path = write(f"{text}{bad}\n" + "b,c,2,1\n" * 4)
    with pytest.raises(dv.InputError, match=f"line {5 + 2 * good} of edges.csv, .*{message}"):
        dv.read(path)
    with pytest.warns(dv.InputWarning, match="left out 1 bad row"):
        graph = dv.read(path, skip_bad_rows=True)
    assert len(graph.events) == good + 4
    assert graph.times.dtype == np.int64


def test_a_bad_first_row_is_not_taken_for_a_header(write):
    with pytest.raises(dv.InputError, match="line 1 "):
        dv.read(write("1,2,oops\n" + "2,1,50\n1,2,60\n" * 3))


@pytest.mark.parametrize("tail", ['a,b,"3\n' + "a,b,1\n" * 3, 'a,"b,3\na,c",4\n'])
def test_a_stray_quote_swallows_no_rows(tail, write):
    with pytest.raises(dv.InputError, match=r"line 4 .*quot"):
        dv.read(write("source,target,time\na,b,1\na,b,2\n" + tail))


def test_an_unclear_comma_needs_decimal(write):
    path = write('source,target,time,weight\na,b,1,"1,234"\nb,c,2,7\n')
    with pytest.raises(dv.InputError, match=r"line 2 .*decimal=','"):
        dv.read(path)
    assert dv.read(path, decimal=",").events["weight"][0] == 1.234
    assert dv.read(path, decimal=".").events["weight"][0] == 1234


def test_a_row_that_may_be_a_comment_is_not_skipped_silently(write):
    path = write("source,target,time\na,b,1\n#tag,b,2\nb,c,3\n")
    with pytest.warns(dv.InputWarning, match="comment=''"):
        assert len(dv.read(path).events) == 2
    assert "#tag" in dv.read(path, comment="").nodes


def test_row_names_of_pandas_and_r(write, rows):
    frame = pd.DataFrame({"ann": [5, 6, 7], "bob": [6, 7, 5], "time": [1, 1, 2]})
    from_r = '"ann" "bob" "time"\n"1" 5 6 1\n"2" 6 7 1\n"3" 7 5 2\n'
    for text in (frame.to_csv(), from_r):
        assert rows(dv.read(write(text)), "source", "target", "time") == rows(frame)


def test_options_overrule_detection(write, rows):
    assert rows(dv.read(write("1::2::30\n2::1::40\n"), sep="::"), "time") == [(30,), (40,)]
    graph = dv.read(write("from,to,1\nto,be,2\n"), header=False)
    assert set(graph.nodes) == {"from", "to", "be"}


def test_open_files(rows):
    assert rows(dv.read(io.StringIO(CLEAN))) == rows(dv.read(io.BytesIO(SAVED["gzip"]))) == ROWS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("\n\n# nothing\n", "empty"),
        ("source,target,time\n", "empty"),
        ("a\nb\nc\n", "one column"),
        (SAVED["gzip"][:-9], "damaged"),
        (SAVED["zip"][:-30], "damaged"),
        (b"\x80\x04\x95\x00\x00\x01pickle", "not text"),
        (b"PAR1\0\0\0", "Parquet"),
        ("<!DOCTYPE html><html></html>", "root <html>"),
        ("nodedef>name VARCHAR\na\nedgedef>node1 VARCHAR,node2 VARCHAR\n", "GDF"),
        ("source,target,time,weight\na,b,1,1,5\nb,c,2,2,5\n", "line 2 .*more fields"),
        ("*Vertices 3\n", "Pajek"),
        (CLEAN.encode() + b"Al\xe9,Jos\xc3\xa9,3,1\n", "Line 5 .*encoding="),
    ],
)
def test_files_that_cannot_be_read_say_why(content, message, write):
    with pytest.raises(dv.InputError, match=message):
        dv.read(write(content))


def test_a_missing_file_suggests_its_neighbour(write):
    with pytest.raises(dv.InputError, match=r"Did you mean .*edges\.csv"):
        dv.read(write(CLEAN).with_name("edge.csv"))


def test_ids_that_look_the_same_are_the_same(write):
    text = "source,target,time\nZoë,Ann Lee,1\nZoe\u0308,Ann\xa0Lee\u200b,1\nO'Neil,ZOË,1\n"
    graph = dv.read(write(text), nodes={"O\u2019Neil": "x"})
    assert list(graph.nodes) == ["Ann Lee", "O'Neil", "ZOË", "Zoë"]
    assert graph.node_data["value"]["O'Neil"] == "x"
    assert "kept apart: 'ZOË', 'Zoë'" in repr(graph)


def test_a_spreadsheet_error_is_missing_and_no_comment(write):
    with pytest.warns(dv.InputWarning, match="line 3 .*counts as 1"):
        graph = dv.read(write("weight,source,target,time\n2,a,b,1\n#DIV/0!,b,c,1\n3,c,a,1\n"))
    assert list(graph.events["weight"]) == [2, 1, 3]


def test_a_point_that_may_mark_thousands_gets_a_warning(write):
    path = write("source\ttarget\ttime\tweight\na\tb\t1\t1.075\nb\tc\t1\t841\n")
    with pytest.warns(dv.InputWarning, match="decimal=','"):
        dv.read(path)
    assert list(dv.read(path, decimal=",").events["weight"]) == [1075, 841]


def test_naming_a_column_shows_that_there_is_a_header(write):
    graph = dv.read(write("wer,wen\nann,bo\n"), source="wer", target="wen", time=False)
    assert list(graph.nodes) == ["ann", "bo"]


@pytest.mark.parametrize(
    ("others", "odd"), [("12", "NaN"), ("12", "n/a"), ("12", "#DIV/0!"), ("ab", "#N/A")]
)
def test_an_id_that_looks_like_a_missing_value_is_kept_with_a_warning(write, others, odd):
    a, b = others
    with pytest.warns(dv.InputWarning, match="look like missing values"):
        graph = dv.read(write(f"source,target,time\n{a},{b},1\n{odd},{a},2\n"))
    assert set(graph.nodes) == {a, b, odd}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("other", ["ZA", "007"])
def test_among_codes_na_is_a_code(write, other):
    assert list(dv.read(write(f"source,target,time\nNA,{other},1\n")).nodes) == sorted(
        ["NA", other]
    )


@pytest.mark.parametrize("twin", ["ANN-1", "Ann\u20131", "Ann-\uff11"])
def test_ids_that_look_alike_are_noted(write, twin):
    graph = dv.read(write(f"source,target,time\nAnn-1,Bo,1\n{twin},Bo,2\n"))
    assert len(graph.nodes) == 3
    assert "nearly the same" in repr(graph)
