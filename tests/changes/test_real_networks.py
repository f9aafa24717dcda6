"""Findings against what is known from outside, and against the raw edges."""

import numpy as np
import pandas as pd
import real
from bursty import shuffle_timelines
from sparse_networks import found_in, of_kind

import dygetviz_widget as dv


def test_football_teams_that_changed_confederation(data):
    matches = dv.datasets.load("football", folder=data)
    found = dv.changes(dv.read(matches, period=("1970-01-01", "2024-01-01"), every="2YS"))
    moves = of_kind(found, "moved").head(30)
    dated = set(zip(moves["node"], moves["time"].dt.year, strict=True))
    assert {("Kazakhstan", 2002), ("Australia", 2006), ("Russia", 2022)} <= dated
    assert {("Gibraltar", 2012), ("Gibraltar", 2014)} & dated
    events = matches.events
    games = events[events[["source", "target"]].isin(["Kazakhstan", "Azerbaijan"]).all(axis=1)]
    years = games["time"].dt.year
    row = found.partners("Kazakhstan", "2002-01-01").set_index("partner").loc["Azerbaijan"]
    assert row.tolist() == [(years < 2002).sum(), years.between(2002, 2023).sum()]


def test_enrons_changes_of_address_and_its_chiefs_departure(data):
    files = data / "enron" / "enron_emails.csv.gz", data / "enron" / "enron_people.csv"
    graph = dv.read(files[0], nodes=files[1], period=("1999-01-01", "2002-07-01"), every="1MS")
    found, names = dv.changes(graph), graph.node_data["Name"]
    handed = of_kind(found, "handed over")
    assert len(handed) >= 12
    assert (names[handed["node"]].to_numpy() == names[handed["other"]].to_numpy()).mean() >= 0.9
    # He resigned on 14 August 2001.
    assert "Jeffery Skilling fell silent in 2001-09" in found.to_frame()["summary"].str.cat()


def test_the_schools_lunch_is_one_rhythm_and_shows_on_screen(data):
    graph = dv.datasets.load("school", folder=data)
    found = dv.changes(graph)
    (rhythm,) = of_kind(found, "turning point")["summary"]
    assert rhythm.startswith("Every day from 12:00 until 14:00")
    assert len(of_kind(found, "moved")) <= 12
    paths = dv.project(dv.embed(graph))
    scores = paths.quality("class")
    assert scores["recall"] >= 0.84
    assert scores["purity"] >= 0.85
    classes, purity = graph.node_data["class"].to_numpy(), []
    for points in paths.to_array():
        here = ~np.isnan(points[:, 0])
        gaps = np.linalg.norm(points[here, None] - points[here], axis=2)
        purity.append((classes[here][gaps.argsort()[:, 1:11]] == classes[here, None]).mean())
    lunch = graph.times.hour.isin([12, 13])
    assert np.array(purity)[lunch].mean() < np.array(purity)[~lunch].mean() - 0.1


def test_no_moves_remain_when_pairs_trade_timelines(data):
    edges = dv.datasets.load("workplace", folder=data).edges()
    pairs = edges.groupby(["source", "target"])
    sizes, rng = pairs.size(), np.random.default_rng(0)
    # Each pair takes the days of another that met on as many.
    order, other = (np.lexsort((rng.random(len(sizes)), sizes)) for _ in range(2))
    takers = pd.Series(other, order)[pairs.ngroup()]
    edges[["source", "target"]] = sizes.index.to_frame().to_numpy()[takers]
    assert len(of_kind(found_in(edges), "moved")) <= 2


def test_un_votes_show_known_changes_of_side(data):
    found = dv.changes(real.graph_of("UN", data))
    moves, known = of_kind(found, "moved"), real.known_changes("UN", data)
    assert (real.places(moves, known, 3) <= 150).sum() >= 15
    assert (real.places(moves, known, 3, 10) <= 150).sum() <= 8


def test_refugee_flows_show_known_crises(data):
    table = dv.changes(real.graph_of("refugees", data)).to_frame()
    known = real.known_changes("refugees", data)
    found = known["node"][real.places(table, known, 2) <= 150]
    assert len(found) >= 16
    assert {"Syrian Arab Rep.", "Rwanda"} <= set(found)


def test_no_ant_clearly_moves_when_pairs_trade_timelines(data):
    edges = real.graph_of("ants", data).edges()
    assert (of_kind(found_in(shuffle_timelines(edges, 0), every=None), "moved")["q"] > 0.01).all()
