"""Roles are inferred only on evidence, and what a message advises leads to the right graph."""

import numpy as np
import pandas as pd
import pytest
from advice import offers, read_as_advised

import dygetviz_widget as dv

pytestmark = pytest.mark.filterwarnings("ignore::dygetviz_widget.InputWarning")
ROWS = 80
TEAMS = np.array([f"Team {letter}" for letter in "ABCDEFGHIJKL"])


def table(layout):
    """A column for each name:content. The contents that end in a or b belong to the ends."""
    rng = np.random.default_rng(0)
    a = rng.integers(12, size=ROWS)
    ends = {"a": a, "b": (a + rng.integers(1, 12, ROWS)) % 12}
    days = pd.date_range("2020-01-13", periods=ROWS, freq="3D")
    fresh = {
        "score": lambda: rng.poisson(1.5, ROWS),
        "flag": lambda: rng.integers(2, size=ROWS),
        "large": lambda: rng.integers(50, 130, ROWS),
        "date": lambda: days,
        "later": lambda: days + pd.Timedelta("10min"),
        "digits": lambda: days.strftime("%Y%m%d").astype(int),
        "round": lambda: rng.choice(["R32", "QF", "F"], ROWS),
    }
    of_end = {
        "team": TEAMS,
        "id": np.arange(12) + 700,
        "lat": rng.random(12),
        "year": np.arange(12) + 2000,
    }
    of_end |= {"group": np.array(["north", "south", "west"] * 4), "height": np.arange(12) + 170}
    columns = dict(entry.split(":") for entry in layout.split(","))
    return pd.DataFrame(
        {
            name: fresh[kind]() if kind in fresh else of_end[kind[:-2]][ends[kind[-1]]]
            for name, kind in columns.items()
        }
    )


@pytest.mark.parametrize(
    ("layout", "ends"),
    [
        ("Date:date,FTHG:score,FTAG:score,HomeTeam:team_a,AwayTeam:team_b", "HomeTeam AwayTeam"),
        ("date:date,score1:large,score2:large,team1:team_a,team2:team_b", "team1 team2"),
        (
            "Date:date,Visitor/Neutral:team_a,PTS:large,Home/Neutral:team_b",
            "Visitor/Neutral Home/Neutral",
        ),
        (
            "tourney_date:digits,round:round,winner_ht:height_a,loser_ht:height_b,winner_id:id_a,loser_id:id_b",
            "winner_id loser_id",
        ),
        ("datum:date,gm:score,gv:score,mandante:team_a,visitante:team_b", "mandante visitante"),
        (
            "starttime:date,stoptime:later,start lat:lat_a,end lat:lat_b,start station "
            "id:id_a,end station id:id_b",
            "start?station?id end?station?id",
        ),
        (
            "pickup_time:date,dropoff_time:later,n:score,PULocationID:id_a,DOLocationID:id_b",
            "PULocationID DOLocationID",
        ),
        ("date:date,from_all:flag,to_all:flag,send_id:id_a,receive_id:id_b", "send_id receive_id"),
        ("date:date,from:flag,to:flag,user_a:id_a,user_b:id_b", "user_a user_b"),
        (
            "date:date,from_unit:group_a,to_unit:group_b,person_a:id_a,person_b:id_b",
            "person_a person_b",
        ),
        ("date:date,role1:group_a,role2:group_b,ant1:id_a,ant2:id_b", "ant1 ant2"),
        ("date:date,wer:team_a,wen:team_b,f1:flag,f2:flag,f3:flag", "wer wen"),
        ("date:date,from_page:id_a,to_page:id_b,n:score", "from_page to_page"),
    ],
)
def test_the_ends_are_found_among_scores_flags_and_coordinates(layout, ends, rows):
    frame = table(layout)
    ends = [name.replace("?", " ") for name in ends.split()]
    graph = dv.read(frame)
    assert rows(graph, "source", "target") == rows(frame, *ends)
    assert graph.events["time"].dtype.kind == "M"
    assert (graph.events["weight"] == 1).all()


@pytest.mark.parametrize(
    "layout",
    [
        "date:date,from_group:flag,to_group:flag",
        "date:date,home_score:score,away_score:score",
        "date:date,start_lon:lat_a,end_lon:lat_b",
        "date:date,x1:large,y1:large,x2:large,y2:large",
        "date:date,title:team_a,Page start:large,Page end:large",
        "date:date,product:team_a,quantity:large",
        "date:date,tmin:large,tmax:large",
        "date:date,q1:score,q2:score,q3:score",
    ],
)
@pytest.mark.parametrize("options", [{}, {"time": False}, {"skip_bad_rows": True}])
def test_what_is_no_network_is_refused_with_no_offer(layout, options):
    with pytest.raises(dv.InputError, match="Cannot tell") as caught:
        dv.read(table(layout), **options)
    assert offers(caught.value) == []


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize(
    "layout",
    [
        "date:date,g1:score,g2:score,casa:team_a,fora:team_b",
        "date:date,casa:team_a,g1:score,fora:team_b,g2:score",
    ],
)
def test_following_the_advice_gives_the_teams(layout, header, write, rows):
    frame = table(layout)
    graph = read_as_advised(write(frame.to_csv(index=False, header=header)))
    assert rows(graph, "source", "target", "time") == rows(frame, "casa", "fora", "date")


def test_years_from_and_to_are_an_interval():
    frame = table("person:team_a,office:group_b,from:year_a")
    graph = dv.read(frame.assign(to=frame["from"] + 2))
    assert set(graph.events["target"]) == {"north", "south", "west"}
    assert ((graph.events["end"] - graph.events["time"]) == 2).all()


def test_only_a_likely_column_is_offered_as_the_time():
    frame = table("source:team_a,target:team_b,score:score,late:flag,lat:lat_a")
    with pytest.raises(dv.InputError) as caught:
        dv.read(frame)
    assert offers(caught.value) == [{"time": False}]
    assert len(read_as_advised(frame.assign(book=np.arange(ROWS) // 20)).times) == 4


def test_skipping_is_not_advised_where_most_rows_are_bad(write):
    with pytest.raises(dv.InputError, match="most rows") as caught:
        dv.read(write("source,target,time\n" + "a,,1\n" * 5 + "a,b,2\n"))
    assert offers(caught.value) == []


@pytest.mark.parametrize("shape", ["matches", "trips"])
def test_a_shape_says_that_words_are_the_ends(shape, rows):
    frame = table("wann:date,x:score,y:score,hier:team_a,dort:group_b")
    assert rows(dv.read(frame, shape=shape), "source", "target") == rows(frame, "hier", "dort")


@pytest.mark.parametrize("comment", ["# contacts by day", "% who met whom"])
def test_a_sentence_in_a_comment_is_no_header(comment, write):
    assert list(dv.read(write(f"{comment}\n10 ann bo\n20 bo cy\n")).times) == [10, 20]


@pytest.mark.parametrize(
    ("first", "last"),
    [
        (",,(s),kg\n", ""),
        ("name,name,yyyy-mm-dd,EUR\n", "Total,,,5\n"),
        (",,-,-\n", "TOTAL:,-,-,5\n"),
        ("", ",Grand total,,5\n"),
    ],
)
def test_units_and_totals_are_left_out_with_a_note(first, last, write, rows):
    graph = dv.read(write(f"source,target,time,weight\n{first}a,b,1,2\nb,c,2,3\n{last}"))
    assert rows(graph) == [("a", "b", 1, 2), ("b", "c", 2, 3)]
    assert ("units" in repr(graph), "a total" in repr(graph)) == (bool(first), bool(last))


def test_nodes_may_be_called_like_units_and_totals(write):
    graph = dv.read(write("source,target,time\nh,d,1\nh,kg,2\nTotal,h,3\n"))
    assert len(graph.events) == 3


@pytest.mark.parametrize(
    "text",
    [
        "citing,cited,year,note\n704.0001,705.0002,2007,x\n705.0002,706.0003,2008,y\n",
        "src_rank,dst_rank,step\n0,1,1\n1,2,2\n",
        'author,paper,year\n"Alder, Ana",p1,2019\n"Birch, Ben",p1,2020\n',
        'person_a,person_b,year,authors\na,b,2019,"X; Y"\nb,c,2020,"X; Z"\n',
        "source,target,year\n/a,/b;session=1,2019\n/b,/a,2020\n",
        'source,target,year\n"[0, 1]","[1, 1]",2019\n"[1, 1]","[0, 1]",2020\n',
        "source,target,year,cc\nann,bo,2019,FR\nbo,cy,2020,DE\n",
    ],
)
def test_edge_lists_that_resemble_other_shapes_stay_edge_lists(text, write, rows):
    written = pd.read_csv(write(text), dtype=str).iloc[:, :2]
    for options in ({}, {"source": 0}):
        found = dv.read(write(text), **options).events[["source", "target"]].astype(str)
        assert rows(found) == rows(written)
