"""The NetworkX back end: `nx.harmonic_centrality(G, backend="hyperball")`.

Each function has the signature and the conventions of NetworkX's. Further keywords are hyperball's options. Distances
are exact unless one of those asks for an estimate.
"""

import functools
import inspect
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NoReturn, ParamSpec, TypeVar, cast

import networkx as nx
import numpy as np

from . import Centrality, Error, Graph, Notice, centrality, distances

P = ParamSpec("P")
R = TypeVar("R")

_MAX_ITER = 100
# Up to this many nodes get a search each. More are picked from the scores of all.
_FEW_NODES = 64
_OBJECTIONS: dict[str, Callable[..., str | None]] = {}


class BackendGraph:
    """Converts when first asked. NetworkX keeps it with the graph until that changes."""

    __networkx_backend__ = "hyperball"

    def __init__(self, original: Any) -> None:
        self.original = original

    def __reduce__(self) -> tuple[Any, ...]:
        return BackendGraph, (self.original,)

    def __len__(self) -> int:
        return len(self.original)

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    @functools.cached_property
    def _kept(self) -> Graph:
        return _quietly(self.original)

    @property
    def unweighted(self) -> Graph:
        """Not kept for a frozen graph: it may be a view, which changes with the graph behind it."""
        return _quietly(self.original) if nx.is_frozen(self.original) else self._kept

    def weighted(self, attribute: Any) -> Graph:
        """Not kept, because a weight can change without NetworkX knowing. Parallel edges add up."""
        graph = self.original
        if attribute is not None and any(weight is not None for _, _, weight in graph.edges(data=attribute)):
            return _quietly(graph, weighted=attribute)
        if not graph.is_multigraph():
            return self.unweighted
        counted = nx.create_empty_copy(graph, with_data=False)
        counted.add_edges_from(graph.edges(), weight=1)
        return _quietly(counted, weighted=True)

    def measured(self, attribute: Any) -> Graph:
        """With lengths, and not kept either. An edge without the attribute has the length 1."""
        if attribute is None:
            return self.unweighted
        graph = nx.MultiDiGraph() if self.is_directed() else nx.MultiGraph()
        graph.add_nodes_from(self.original)
        graph.add_weighted_edges_from(self.original.edges(data=attribute, default=1))
        # NetworkX takes None to hide an edge.
        graph.remove_edges_from([edge[:3] for edge in graph.edges(keys=True, data="weight") if edge[3] is None])
        try:
            return _quietly(graph, lengths="weight")
        except Error as problem:
            raise NotImplementedError(str(problem)) from problem


def _quietly(graph: Any, **options: Any) -> Graph:
    """Loops and parallel edges end up meaning what they do in NetworkX, so they need no notice."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Notice)
        return Graph(graph, **options)


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> BackendGraph:
    return BackendGraph(graph)


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result.original if isinstance(result, BackendGraph) else result


def can_run(name: str, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> bool | str:
    """True, or the reason why not."""
    return name in _OBJECTIONS and (_OBJECTIONS[name](*args, **kwargs) or True)


def on_start_tests(items: Iterable[Any]) -> None:
    """NetworkX calls this with its tests. One of them expects tied paths to get unequal shares."""
    import pytest

    for item in items:
        if item.nodeid.endswith("TestEdgeSubsetBetweennessCentrality::test_diamond_multi_path"):
            item.add_marker(pytest.mark.xfail(reason="hyperball shares a pair evenly among its shortest paths"))


@functools.cache
def _newer_parameters(function: Callable[..., Any]) -> dict[str, Any]:
    """Those that the installed NetworkX has added to its function of that name, with their defaults."""
    own = inspect.signature(function).parameters
    theirs = inspect.signature(getattr(nx, function.__name__)).parameters.values()
    return {one.name: one.default for one in theirs if one.name not in own and one.default is not one.empty}


def _declining(objection: Callable[[Mapping[str, Any]], str | None]) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """`objection` gets a call's arguments by name, and returns why we cannot give NetworkX's answer, if we cannot."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        def known(kwargs: Mapping[str, Any]) -> dict[str, Any]:
            return {name: value for name, value in kwargs.items() if name not in _newer_parameters(function)}

        def reason(*args: Any, **kwargs: Any) -> str | None:
            for name, default in _newer_parameters(function).items():
                if kwargs.get(name, default) is not default:
                    return f"hyperball does not take the argument `{name}`"
            bound = inspect.signature(function).bind(*args, **known(kwargs))
            bound.apply_defaults()
            return objection(bound.arguments)

        @functools.wraps(function)
        def guarded(*args: P.args, **kwargs: P.kwargs) -> R:
            if why := reason(*args, **kwargs):
                raise NotImplementedError(why)
            return cast(Callable[..., R], function)(*args, **known(kwargs))

        _OBJECTIONS[function.__name__] = reason
        return guarded

    return decorate


def _path_objection(given: Mapping[str, Any]) -> str | None:
    if callable(given.get("distance", given.get("weight"))):
        return "hyperball takes lengths from an attribute, and not from a function"
    return None


def _betweenness_objection(given: Mapping[str, Any], of_edges: bool = False) -> str | None:
    if given.get("k") not in (None, len(given["G"])):
        if given.get("endpoints") or given["k"] == 0:
            return "hyperball samples at least one source, and without endpoints"
        if given["seed"] not in (None, nx.utils.create_py_random_state(None)):
            return (
                "hyperball cannot draw the sources that NetworkX would; for a fixed sample of its own, pass samples=k"
            )
    if of_edges and given["G"].is_multigraph():
        return "hyperball merges parallel edges"
    if given["weight"] is not None and not callable(given["weight"]):
        edges = getattr(given["G"], "original", given["G"]).edges(data=given["weight"], default=1)
        if any(length == 0 for _, _, length in edges):
            return "hyperball's betweenness takes no length of 0"
    return _path_objection(given)


def _pagerank_objection(given: Mapping[str, Any]) -> str | None:
    if given["dangling"] is not None and given["dangling"] != given["personalization"]:
        return "hyperball sends the mass of dangling nodes where `personalization` says"
    if not 0 <= given["alpha"] < 1:
        return "hyperball needs an alpha from 0 and below 1"
    if given["weight"] is not None and not (isinstance(given["weight"], str) and given["weight"]):
        return "hyperball needs the weight attribute's name to be a string"
    if given["max_iter"] < _MAX_ITER and (given["nstart"] is not None or given["personalization"] is not None):
        return "hyperball starts from another vector, so it cannot tell if so few iterations would do"
    return None


def _distance_scores(graph: Graph, measures: str, nodes: list[Any] | None, options: dict[str, Any]) -> Centrality:
    if options.keys().isdisjoint({"counter", "registers", "runs", "error"}):
        options = {**options, "counter": "exact"}
    elif "counter" not in options:
        options = {
            **options,
            "counter": "hll" if "node_weights" in options and options.get("registers") == 16 else "strata",
        }
    return centrality(graph, measures, nodes=nodes if nodes and len(nodes) <= _FEW_NODES else None, **options)


@_declining(_path_objection)
def harmonic_centrality(
    G: BackendGraph, nbunch: Any = None, distance: Any = None, sources: Any = None, **options: Any
) -> dict[Any, float]:
    wanted = list(dict.fromkeys(G.original.nbunch_iter(nbunch)))
    if sources is not None:
        counted = set(G.original.nbunch_iter(sources))
        if not counted:
            return dict.fromkeys(wanted, 0.0)
        options["sources"] = counted
    if not wanted:
        return {}
    scores = _distance_scores(G.measured(distance), "harmonic", None if nbunch is None else wanted, options).to_dict()
    return {node: scores[node] for node in wanted}


@_declining(_path_objection)
def closeness_centrality(
    G: BackendGraph, u: Any = None, distance: Any = None, wf_improved: bool = True, **options: Any
) -> dict[Any, float] | float:
    if u is not None and u not in G.original:
        raise nx.NodeNotFound(f"Source {u} is not in G")
    if len(G) == 0:
        return {}
    nodes = None if u is None else [u]
    if wf_improved:
        scores = _distance_scores(G.measured(distance), "closeness", nodes, {**options, "normalize": True}).to_dict()
    else:
        means = _distance_scores(G.measured(distance), "mean_distance", nodes, options).to_dict()
        scores = {node: 1 / mean if mean > 0 else 0.0 for node, mean in means.items()}
    return scores if u is None else scores[u]


def _sample(nodes: int, k: int | None, seed: Any) -> dict[str, int]:
    """NetworkX's `k` is a uniform sample, whose dependencies are scaled."""
    if k is None or k == nodes:
        return {}
    if not 0 <= k < nodes:
        raise ValueError("Sample larger than population or is negative")
    return {"samples": k, "uniform": True, "seed": nx.utils.create_py_random_state(seed).randint(0, 2**31 - 2)}


@_declining(_betweenness_objection)
def betweenness_centrality(
    G: BackendGraph,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
    **options: Any,
) -> dict[Any, float]:
    n = len(G)
    options.update(_sample(n, k, seed))
    if n == 0:
        return {}
    graph = G.measured(weight)
    result = centrality(graph, "betweenness", normalize=bool(normalized and not endpoints), **options)
    if not endpoints:
        return result.to_dict()

    # A node is an end of one pair for each node that it reaches, and for each that reaches it.
    directions = ["in", "out"] if G.is_directed() else ["in"]
    scores = result["betweenness"]
    for direction in directions:
        scores += _distance_scores(graph, "reach", None, {**options, "direction": direction})["reach"] - 1
    if normalized and n > 1:
        scores /= n * (n - 1) * len(directions) / 2
    return result.to_dict()


@_declining(functools.partial(_betweenness_objection, of_edges=True))
def edge_betweenness_centrality(
    G: BackendGraph, k: int | None = None, normalized: bool = True, weight: Any = None, seed: Any = None, **options: Any
) -> dict[Any, float]:
    options.update(_sample(len(G), k, seed))
    if len(G) == 0:
        return {}
    # An undirected edge comes from its earlier node, as in NetworkX. No shortest path takes a loop.
    scores = centrality(G.measured(weight), "edge_betweenness", normalize=bool(normalized), **options).to_dict()
    return {edge: scores.get(edge, 0.0) for edge in G.original.edges()}


def _between(
    G: BackendGraph, measure: str, sources: Any, targets: Any, weight: Any, options: dict[str, Any]
) -> dict[Any, float]:
    """NetworkX counts a source as often as it is listed, and a target once. It ignores targets that are no nodes."""
    counts, ends = Counter(iter(sources)), {node for node in targets if node in G.original}
    for node in counts:
        if node not in G.original:
            raise KeyError(node)
    if not counts or not ends:
        return {}
    return centrality(G.measured(weight), measure, sources=counts, targets=ends, **options).to_dict()


@_declining(_betweenness_objection)
def betweenness_centrality_subset(
    G: BackendGraph, sources: Any, targets: Any, normalized: bool = False, weight: Any = None, **options: Any
) -> dict[Any, float]:
    scores = _between(G, "betweenness", sources, targets, weight, {**options, "normalize": bool(normalized)})
    return {node: scores.get(node, 0.0) for node in G.original}


@_declining(functools.partial(_betweenness_objection, of_edges=True))
def edge_betweenness_centrality_subset(
    G: BackendGraph, sources: Any, targets: Any, normalized: bool = False, weight: Any = None, **options: Any
) -> dict[Any, float]:
    """Tied paths share a pair evenly. NetworkX splits some by the number of predecessors instead."""
    scores = _between(G, "edge_betweenness", sources, targets, weight, {**options, "normalize": bool(normalized)})
    return {edge: scores.get(edge, 0.0) for edge in G.original.edges()}


def _structure_objection(given: Mapping[str, Any]) -> str | None:
    if given["G"].is_directed() or given["G"].is_multigraph():
        return "hyperball ignores directions and parallel edges here"
    return None if given.get("weight") is None else "hyperball's clustering takes no weights"


def _structure(G: BackendGraph, measure: str, nodes: Any, options: dict[str, Any]) -> Any:
    scores = centrality(G.unweighted, measure, **options).to_dict() if len(G) > 0 else {}
    return scores[nodes] if nodes in G.original else {node: scores[node] for node in G.original.nbunch_iter(nodes)}


def _core_objection(given: Mapping[str, Any]) -> str | None:
    loops = nx.number_of_selfloops(getattr(given["G"], "original", given["G"]))
    return "NetworkX refuses self-loops here" if loops > 0 else _structure_objection(given)


@_declining(_core_objection)
def core_number(G: BackendGraph, **options: Any) -> Any:
    return _structure(G, "core", None, options)


@_declining(_structure_objection)
def triangles(G: BackendGraph, nodes: Any = None, **options: Any) -> Any:
    return _structure(G, "triangles", nodes, options)


@_declining(_structure_objection)
def clustering(G: BackendGraph, nodes: Any = None, weight: Any = None, **options: Any) -> Any:
    return _structure(G, "clustering", nodes, options)


def _extremes_objection(given: Mapping[str, Any]) -> str | None:
    if given.get("sp") is not None or given.get("e") is not None:
        return "hyperball finds the distances itself"
    return _path_objection(given) or ("NetworkX has its own answer for no nodes" if len(given["G"]) == 0 else None)


def _refuse_unreached(G: BackendGraph) -> NoReturn:
    cause = "the digraph is not strongly connected" if G.is_directed() else "the graph is not connected"
    raise nx.NetworkXError(f"Found infinite path length because {cause}")


def _is_connected(graph: Graph) -> bool:
    return bool(graph.info()["strong_components"] == 1)


def _as_distance(value: float) -> float:
    return int(value) if float(value).is_integer() else value


@_declining(_extremes_objection)
def eccentricity(G: BackendGraph, v: Any = None, sp: Any = None, weight: Any = None, **options: Any) -> Any:
    graph = G.measured(weight)
    wanted = list(dict.fromkeys(G.original.nbunch_iter(v)))
    if not wanted:
        return {}
    options = {"direction": "out", "searches": "all", **options}
    if _is_connected(graph):
        found = centrality(graph, "eccentricity", nodes=wanted if len(wanted) <= _FEW_NODES else None, **options)
    elif len(wanted) < len(G):
        found = centrality(graph, ["eccentricity", "reach"], nodes=wanted, **options)
        if found["reach"].min() < len(G):
            _refuse_unreached(G)
    else:
        _refuse_unreached(G)
    scores = found.to_dict()
    return _as_distance(scores[v]) if v in G.original else {node: _as_distance(scores[node]) for node in wanted}


@_declining(_extremes_objection)
def diameter(G: BackendGraph, e: Any = None, usebounds: bool = False, weight: Any = None, **options: Any) -> float:
    graph = G.measured(weight)
    if not _is_connected(graph):
        _refuse_unreached(G)
    # The rest of the distribution is not wanted, so the fewest registers will do.
    return _as_distance(
        distances(graph, **{"counter": "strata", "registers": 32, "searches": "all", **options}).diameter
    )


@_declining(_pagerank_objection)
def pagerank(
    G: BackendGraph,
    alpha: float = 0.85,
    personalization: Any = None,
    max_iter: int = _MAX_ITER,
    tol: float = 1e-06,
    nstart: Any = None,
    weight: Any = "weight",
    dangling: Any = None,
    **options: Any,
) -> dict[Any, float]:
    """The limit of NetworkX's iteration, which does not depend on `nstart`."""
    n = len(G)
    if n == 0:
        return {}
    if personalization is not None:
        options["preference"] = np.array([personalization.get(node, 0) for node in G.original], float)
        if options["preference"].sum() == 0:
            raise ZeroDivisionError
        if options["preference"].min() < 0:
            raise NotImplementedError("hyperball needs a personalization without negative values")
    try:
        graph = G.weighted(weight)
    except Error as problem:
        raise NotImplementedError(str(problem)) from problem
    solve = functools.partial(centrality, graph, "pagerank", damping=float(alpha), keep_loops=True, **options)

    # A caller who lowers the limit gets NetworkX's verdict on it: the last step has to be a short one.
    if max_iter < _MAX_ITER:
        steps = [solve(iterations=count)["pagerank"] for count in (max_iter - 1, max_iter) if count >= 0]
        if len(steps) < 2 or not np.abs(steps[1] - steps[0]).sum() < n * tol:
            raise nx.PowerIterationFailedConvergence(max_iter)
    return solve(tolerance=options.get("tolerance", float(np.clip(n * tol, 1e-13, 1e-10)))).to_dict()
