"""The stages give the serial results on any executor, even one that loses a worker."""

import os
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster
from sparse_networks import homes, mail
from staging import staged

import dygetviz_widget as dv
from dygetviz_widget.changes.model import blocks
from dygetviz_widget.kernels import Workers, threads

KILL = getattr(signal, "SIGKILL", signal.SIGTERM)  # On Windows, SIGTERM kills at once.
STAGES = {
    "alignment": lambda e, **on: dv.project(e, "pca", align="paper", **on).to_array(),
    "refinement": lambda e, **on: dv.project(e, "pca", **on).to_array(),
    "jaccard": lambda e, **on: dv.metrics.jaccard(e, **on),
    "rbo": lambda e, **on: dv.metrics.rbo(e, **on),
    "arc": lambda e, **on: dv.metrics.arc(e, **on),
    "movers": lambda e, **on: dv.metrics.movers(e, **on)["change"],
    "motifs": lambda e, **on: dv.motifs(e.graph, nulls=5, **on).profile,
    "grouping": lambda e, **on: dv.chronoblox(e.graph, **on).groups[["size", "x", "lineage"]],
}


@pytest.fixture(scope="module")
def embeddings():
    return staged().embeddings


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        yield client


class Watched:
    """Passes tasks on, and calls `midway` once the second is done and a third is on its way."""

    def __init__(self, executor, midway=lambda: None):
        self.executor, self.midway, self.tasks, self.futures = executor, midway, [], []

    def submit(self, function, *arguments):
        self.tasks.append(arguments)
        self.futures.append(self.executor.submit(function, *arguments))
        if len(self.futures) == 3:
            self.futures[1].result()
            self.midway()
        return self.futures[-1]


@pytest.mark.parametrize("stage", STAGES)
def test_executors_give_the_serial_result(embeddings, client, stage):
    serial = STAGES[stage](embeddings, progress=False)
    with ThreadPoolExecutor(2) as pool:
        for executor in (Watched(pool), Watched(client)):
            parallel = STAGES[stage](embeddings, executor=executor, progress=False)
            np.testing.assert_array_equal(parallel, serial)
            assert len(executor.tasks) >= 3
    whole = (dv.Embeddings, dv.DynamicGraph)
    assert not any(isinstance(part, whole) for task in executor.tasks for part in task)


def test_a_worker_may_be_killed_midway(embeddings, client):
    killed = []

    def kill_the_worker_with_a_result():
        [worker] = client.who_has(executor.futures[1])[executor.futures[1].key]
        killed.append(client.run(os.getpid)[worker])
        os.kill(killed[0], KILL)

    executor = Watched(client, kill_the_worker_with_a_result)
    parallel = dv.metrics.rbo(embeddings, p=0.8, executor=executor, progress=False)
    np.testing.assert_array_equal(parallel, dv.metrics.rbo(embeddings, p=0.8, progress=False))
    assert killed


@pytest.fixture
def events(monkeypatch):
    """Mail with movers and a merger, which is split into several blocks."""
    monkeypatch.setattr(blocks, "_ENTRIES", 2500)
    groups = homes()
    groups[10:, :4] = (groups[10:, :4] + 2) % 4
    groups[14:][groups[14:] == 1] = 0
    return mail(groups, rate=3)


def default_path(events, **options):
    graph = dv.read(events, every=1)
    found = dv.changes(graph, **options, progress=False).to_frame()
    assert {"moved", "turning point"} <= set(found["kind"])
    paths = dv.project(dv.embed(graph, **options, progress=False), **options, progress=False)
    return found, paths.to_array()


def test_the_default_path_survives_the_loss_of_the_worker_that_holds_its_blocks(
    events, client, monkeypatch
):
    found, positions = default_path(events)
    keep, killed = Workers.keep, []

    def keep_and_kill(self, function, tasks):
        handles = keep(self, function, tasks)
        if function.__name__ == "_normalized" and not killed:
            handles[0].result()
            worker = client.who_has(handles[0])[handles[0].key][0]
            killed.append(client.run(os.getpid, workers=[worker])[worker])
            os.kill(killed[0], KILL)
        return handles

    monkeypatch.setattr(Workers, "keep", keep_and_kill)
    again, spread = default_path(events, executor=client)
    assert killed
    assert again.equals(found)
    np.testing.assert_array_equal(spread, positions)


def test_no_task_holds_most_of_the_ties(events):
    with ThreadPoolExecutor(2) as pool:
        watched = Watched(pool)
        graph = dv.read(events, every=1)
        dv.embed(graph, executor=watched, progress=False)
    whole = blocks.Blocks(graph, Workers())
    passes = [t[0] for t in watched.tasks if getattr(t[0], "own", [None])[0] is not None]
    in_blocks = [ties for ties in passes if any(np.array_equal(ties.own, r) for r in whole.runs)]
    assert len(in_blocks) >= 3 * len(whole.runs) > 12
    assert max(len(pickle.dumps(ties)) for ties in in_blocks) < len(pickle.dumps(whole.ties)) / 3


def test_blocks_do_not_change_the_findings(events, monkeypatch):
    found, _ = default_path(events)
    monkeypatch.setattr(blocks, "_ENTRIES", 10**9)
    assert list(default_path(events)[0]["summary"]) == list(found["summary"])


def test_the_default_path_has_one_blas_thread_as_a_dask_worker_does(events, monkeypatch):
    """BLAS rounds differently on two threads, and a layout magnifies the difference."""

    def blas_threads():
        return {library.num_threads for library in threads._blas().lib_controllers}

    def note_and_map(self, function, tasks):
        seen.append((blas_threads(), len(threads.in_threads(str, 10))))
        return plain_map(self, function, tasks)

    plain_map, seen = Workers.map, []
    monkeypatch.setattr(Workers, "map", note_and_map)
    with threads._blas().limit(limits=2):
        default_path(events)
        assert blas_threads() == {2}
    assert seen
    assert all(pair == ({1}, 2) for pair in seen)


def test_something_else_is_no_executor(embeddings):
    with pytest.raises(dv.InputError, match=r"concurrent\.futures"):
        dv.metrics.jaccard(embeddings, executor=4)
