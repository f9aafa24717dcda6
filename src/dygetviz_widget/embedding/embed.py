"""`dv.embed`."""

from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec
from typing import Any

from ..base import InputError, check_choice, check_count
from ..graph import DynamicGraph, check_graph
from ..graph.vectors import pack
from ..kernels import Executor, Workers, threads_unless
from . import auto
from .embeddings import Embeddings
from .neural.options import MODELS
from .spectral import spectral

_DIM = 32


def embed(
    graph: DynamicGraph,
    model: str | Callable[..., Any] = "auto",
    *,
    dim: int | None = None,
    plain_ties: bool = False,
    features: Any = None,
    node_target: Any = None,
    edge_target: Any = None,
    node_task: str | None = None,
    edge_task: str | None = None,
    horizon: int | None = None,
    loss_weights: Mapping[str, float] | Sequence[float] | None = None,
    epochs: int | None = None,
    patience: int | None = None,
    learning_rate: float | None = None,
    bptt_steps: int | None = None,
    batch_size: int | None = None,
    holdout: float | None = None,
    device: Any = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool = True,
) -> Embeddings:
    """Give each node a vector in each snapshot that it has a link in.

    In a directed graph, whom a node reaches and who reaches it both shape its vector. In a signed
    one, allies lie together and opponents apart. Self-loops play no part. The options from
    `features` to `device` belong to the neural models. Interrupting their training returns the
    vectors of the best model so far.

    Parameters
    ----------
    graph
        From `dv.read` or `dv.knn_graph`.
    model
        "auto" changes a node's vector only where `dv.changes` has evidence of a change; given any
        neural option, it trains "gconv_gru". "spectral" shows each snapshot alone, noise included.
        The neural models are "gconv_gru", "gc_lstm", "evolve_gcn" and "dysat". Or your own module,
        with `forward(x, edge_index, edge_weight, state) -> (vectors, state)`, of which a copy is
        trained; `edge_weight` and `state` may be left out. Or a function of `(in_channels, dim)`
        that builds such a module.
    dim
        The length of the vectors: 32, unless your own module decides otherwise.
    plain_ties
        Count ties as undirected, by the size of their weight. "spectral" always does.
    features
        What the model knows of each node beside its links: names of node attributes or event
        columns, a table labelled by node, or an array of shape (nodes, columns) or
        (snapshots, nodes, columns). Values may be missing.
    node_target
        What to predict of each node: an attribute's name, a table, or an array of shape (nodes,)
        or (snapshots, nodes). Missing values are left out of the loss.
    edge_target
        What to predict of each edge: an event column's name, a value for each row of
        `graph.events`, or a table like `graph.edges()`. Missing values are left out of the loss.
    node_task, edge_task
        "regression" or "classification". By default text, categories and anything with two
        distinct values are classes.
    horizon
        Predict `node_target` this many snapshots ahead: 0, or 1 if it is also a feature.
    loss_weights
        The weights of the link, node and edge losses: three numbers, or a dict with those keys.
        Each is 1 by default. The larger a weight, the more its term decides who lies near whom.
    epochs
        The most passes through the snapshots; by default enough for 200 updates, and at least 5.
    patience
        Stop after this many epochs in which the validation loss fell by under 0.001: a fifth of
        `epochs`, from 3 to 10. The best epoch is kept either way.
    learning_rate
        Adam's step size, 0.01.
    bptt_steps
        Gradients flow back through this many snapshots, 4. The state is carried through all.
    batch_size
        Snapshots with more nodes than this, or with over 8 times as many links, are trained on a
        new sample each epoch. Every node gets its vector all the same. By default an eighth of
        the nodes, from 4,096 to 16,384.
    holdout
        The share of links and targets, 0.1, hidden for early stopping; as much again is hidden
        for `Embeddings.scores`. 0 trains on everything and gives no scores.
    device
        Where to train: "cpu", any other torch device, or "auto" for CUDA if there is one.
    seed
        The same seed gives the same vectors on one machine's CPU.
    executor
        A `concurrent.futures` executor or a Dask client, on which the default model works through
        blocks of nodes. The other models run in the calling process.
    progress
        Show progress bars.

    Returns
    -------
    Embeddings
        The vectors, ready for `dv.project`, `dv.metrics` and `dv.explore`. A neural model also
        fills in `history` and `scores`.

    Examples
    --------
    >>> graph = dv.datasets.load("demo", snapshots=4)
    >>> dv.embed(graph).to_array().shape
    (4, 300, 32)
    >>> trained = dv.embed(graph, "gconv_gru", node_target="group", epochs=2)
    >>> trained.scores["node_accuracy"]
    """
    check_graph(graph, "dv.embed")
    linking = (graph._sources != graph._targets) & (graph._weights != 0)
    if not (linking & (graph._first <= graph._last)).any():
        raise InputError(
            "The graph has no links to embed: every edge is a self-loop or has weight 0. "
            "Check which columns were read as source, target and weight."
        )
    if not callable(model):
        check_choice("model", model, ["auto", "spectral", *MODELS])
    dim = None if dim is None else check_count("dim", dim)
    seed = check_count("seed", seed, 0)
    Workers(executor)
    options = {
        "features": features,
        "node_target": node_target,
        "edge_target": edge_target,
        "node_task": node_task,
        "edge_task": edge_task,
        "horizon": horizon,
        "loss_weights": loss_weights,
        "epochs": epochs,
        "patience": patience,
        "learning_rate": learning_rate,
        "bptt_steps": bptt_steps,
        "batch_size": batch_size,
        "holdout": holdout,
        "device": device,
    }
    options = {name: value for name, value in options.items() if value is not None}
    if model == "spectral":
        if options:
            raise InputError(
                f"model='spectral' is not trained, so it takes no {' or '.join(options)}. "
                "Leave that out, or use a neural model such as model='gconv_gru'."
            )
        snapshots, support = spectral(graph, dim or _DIM, seed, progress)
        return _result(graph, pack(snapshots) | {"_support": support}, "spectral", seed)
    if model == "auto" and not options:
        with threads_unless(executor) as workers:
            stored = auto.auto(graph, dim, plain_ties, seed, workers, progress)
        return _result(graph, stored, auto.NAME, seed, [auto.NOTE], {"plain_ties": plain_ties})
    dim = check_count("dim", dim or _DIM, 2)
    return _trained(graph, model, dim, plain_ties, seed, progress, options)


def _trained(
    graph: DynamicGraph,
    model: Any,
    dim: int,
    plain_ties: bool,
    seed: int,
    progress: bool,
    options: dict[str, Any],
) -> Embeddings:
    _require_torch(model, options)
    from .neural.problem import prepare

    notes = []
    if model == "auto":
        model = MODELS[0]
        notes.append(f"model='auto' chose {model!r}, a neural model, for {', '.join(options)}")
    problem = prepare(graph, seed, callable(model), plain_ties=plain_ties, **options)

    # Only now, so that a mistake in the arguments is reported without the wait for torch.
    from .neural.fit import fit

    name, snapshots, history, scores, more = fit(problem, model, dim, seed, progress)
    return _result(
        graph,
        pack(snapshots),
        name,
        seed,
        notes + more,
        problem.parameters,
        history=history,
        scores=scores,
    )


def _require_torch(model: Any, options: dict[str, Any]) -> None:
    """Refuse a neural model where PyTorch is missing, as it is on Intel Macs."""
    missing = [name for name in ("torch", "torch_geometric") if find_spec(name) is None]
    if not missing:
        return
    asked = "Your own model" if callable(model) else f"model={model!r}"
    if model == "auto":
        asked = f"The neural model that {', '.join(f'{name}=' for name in options)} asks for"
    raise ImportError(
        f"{asked} needs {' and '.join(missing)}, which this Python lacks. "
        'Install with: pip install "torch>=2.6" torch-geometric. PyTorch has no such release for '
        "Intel Macs; there, use dv.embed(graph) or model='spectral', which need no torch, or "
        "train on another machine and dv.load the saved embeddings."
    )


def _result(
    graph: DynamicGraph,
    stored: dict[str, Any],
    model: str,
    seed: int,
    notes: Sequence[str] = (),
    options: dict[str, Any] | None = None,
    **fields: Any,
) -> Embeddings:
    parameters = {"model": model, "dim": stored["_values"].shape[1], "seed": seed}
    return Embeddings(
        nodes=graph.nodes,
        times=graph.times,
        graph=graph,
        parameters=parameters | (options or {}),
        _notes=tuple(notes),
        **stored,
        **fields,
    )
