import gzip
import hashlib

import pandas as pd
import pytest

import dygetviz_widget as dv
from dygetviz_widget.datasets import files

CONTENT = b"""date,tweeting_user,mentioned_user
2014-09-01 10:00:00,ospreys,zebrerugby
2014-10-01 10:00:00,zebrerugby,ospreys
"""
FILE = files.PinnedFile("rugby/m.csv", "owner/repo/abc/m.csv", hashlib.sha256(CONTENT).hexdigest())


@pytest.fixture
def published(server, monkeypatch):
    """The rugby data set, replaced by a made-up file on the loopback server."""
    monkeypatch.setattr(files, "pinned", lambda _: [FILE])
    path = server.root / FILE.source
    path.parent.mkdir(parents=True)
    path.write_bytes(CONTENT)
    return path


def test_the_pins_are_those_of_the_manifest(data):
    manifest = pd.read_csv(data / "MANIFEST.tsv", sep="\t")
    addresses = manifest["source"].str.removeprefix("github:") + "/" + manifest["version"]
    expected = set(
        zip(addresses + "/" + manifest["source_path"], manifest["source_sha256"], strict=True)
    )
    folders = {name.partition("/")[0] for name in manifest["file"]}
    pins = {(pin.source, pin.sha256) for folder in folders for pin in files.pinned(folder)}
    assert len(pins) == 51
    assert pins <= expected


def test_downloads_once(published, server, capsys):
    for _ in range(2):
        assert len(dv.datasets.load("rugby", progress=False).events) == 2
    assert server.requested == [f"/{FILE.source}"]
    assert capsys.readouterr() == ("", "")


def test_a_damaged_cache_is_repaired(published, server, tmp_path):
    dv.datasets.load("rugby")
    (tmp_path / "cache" / FILE.file).write_bytes(CONTENT[:-9])
    assert len(dv.datasets.load("rugby").events) == 2
    assert len(server.requested) == 2


@pytest.mark.parametrize(("fault", "says"), [("changed", "SHA256"), ("gone", "404")])
def test_a_failed_download_keeps_nothing_and_offers_a_way_out(published, tmp_path, fault, says):
    published.write_bytes(CONTENT + b"\n") if fault == "changed" else published.unlink()
    with pytest.raises(ConnectionError, match=f"(?s){says}.*DYGETVIZ_DATA"):
        dv.datasets.load("rugby")
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


@pytest.mark.parametrize("name", ["rugby/m.csv", "rugby/m.csv.gz", "m.csv", "m.csv.gz"])
def test_a_local_folder_needs_no_network(published, server, tmp_path, monkeypatch, name):
    path = tmp_path / "mine" / name
    path.parent.mkdir(parents=True)
    path.write_bytes(gzip.compress(CONTENT) if name.endswith(".gz") else CONTENT)
    assert len(dv.datasets.load("rugby", folder=tmp_path / "mine").events) == 2
    monkeypatch.setenv("DYGETVIZ_DATA", str(tmp_path / "mine"))
    assert len(dv.datasets.load("rugby").events) == 2
    assert server.requested == []


def test_missing_files_are_downloaded_to_the_local_folder(published, tmp_path):
    dv.datasets.load("rugby", folder=tmp_path / "mine")
    assert (tmp_path / "mine" / FILE.file).read_bytes() == CONTENT


@pytest.mark.parametrize("name", ["m.csv", "m.csv.gz"])
def test_a_different_file_in_the_local_folder_is_refused_and_left_alone(published, tmp_path, name):
    (tmp_path / name).write_bytes(b"my edits")
    with pytest.raises(dv.InputError, match="checksum differs"):
        dv.datasets.load("rugby", folder=tmp_path)
    assert (tmp_path / name).read_bytes() == b"my edits"


def test_bad_arguments(published):
    with pytest.raises(dv.InputError, match="Did you mean 'rugby'"):
        dv.datasets.load("rugbi")
    with pytest.raises(dv.InputError, match="is a file"):
        dv.datasets.load("rugby", folder=published)
    with pytest.raises(TypeError):
        dv.datasets.load("demo", evry="1D")
