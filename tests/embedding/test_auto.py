"""The default picture: still without evidence, and a journey with it."""

import numpy as np
import pandas as pd
import pytest
from sparse_networks import homes, mail

import dygetviz_widget as dv
from dygetviz_widget.changes.search import Cut
from dygetviz_widget.embedding.auto import _belief


def picture(events):
    graph = dv.read(events, every=1)
    return dv.project(dv.embed(graph)).to_array()[:, np.argsort(graph.nodes)]


def reach(xy):
    return np.nanmax(np.linalg.norm(xy[:, None] - xy, axis=3), axis=(0, 1))


def centre(xy, group):
    return np.nanmean(xy[..., group::4, :].reshape(-1, 2), axis=0)


def test_steady_nodes_stay_put_and_a_mover_travels_at_its_time():
    groups = homes()
    groups[10:, 0] = 1
    xy = picture(mail(groups, rate=3))
    gap = np.linalg.norm(centre(xy, 0) - centre(xy, 1))
    assert (reach(xy)[1:] == 0).mean() > 0.95
    assert reach(xy)[1:].max() < 0.3 * gap
    for time, group in ((9, 0), (10, 1)):
        assert np.argmin([np.linalg.norm(xy[time, 0] - centre(xy, g)) for g in range(4)]) == group


@pytest.mark.parametrize(
    ("size", "q", "share"),
    [(0.35, 0.05, 1), (1, 0.25, 0.2), (1, 0.5, 0), (1, 0.9, 0), (0.175, 1e-9, 0.2)],
)
def test_a_move_is_drawn_less_the_smaller_or_more_doubtful_it_is(size, q, share):
    assert _belief(Cut(0, 3, 3, 3, 0, size=size, p=q / 100, q=q)) == pytest.approx(share)


def test_one_large_meeting_is_no_journey():
    meeting = pd.DataFrame({"source": 0, "target": range(1, 200, 4), "time": 9})
    xy = picture(pd.concat([mail(homes()), meeting]))
    assert reach(xy)[0] < 0.3 * np.linalg.norm(centre(xy, 0) - centre(xy, 1))


@pytest.mark.parametrize("seed", [0, 1])
def test_groups_that_merge_come_together_and_part_again(seed):
    groups = homes()
    groups[7:14, 1::4] = 0
    xy = picture(mail(groups, seed))
    before, during, after = (
        np.linalg.norm(centre(part, 0) - centre(part, 1)) for part in np.split(xy, [7, 14])
    )
    assert during < min(before, after) / 3


@pytest.mark.parametrize("model", ["auto", "spectral"])
def test_support_counts_the_ties_behind_each_vector_also_after_add(model):
    graph = dv.read(mail(homes(6), rate=0.5), every=1)
    embeddings = dv.embed(graph, model)
    ties = np.array([np.diff(graph.adjacency(i).indptr) for i in range(6)])
    expected = (ties if model == "spectral" else ties.sum(axis=0) + 0 * ties)[ties > 0]
    assert embeddings._support.tolist() == expected.tolist()
    grown = dv.project(embeddings).add(embeddings.to_array()[-1]).embeddings
    assert grown._support.tolist() == [*expected, *[0] * (ties[-1] > 0).sum()]
