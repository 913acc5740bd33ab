"""The file format of a saved graph; docs/saved.md specifies it."""

import json
import mmap
import os
import struct
import zlib
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import compress, repeat
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import MAX_NODES
from ..core.arrays import Csr
from ..runtime.writing import whole_file
from .aliases import Aliased
from .labels import (
    LabelTable,
    Objects,
    Positions,
    SortedIntegers,
    SortedText,
    Vertices,
    is_integer,
    kind_of,
    sorted_text,
)
from .layers import Layers

MAGIC = b"\x89LOSP\r\n\x1a"
VERSION = 3
PREAMBLE = struct.Struct("<8sIII")  # magic, version, header length, header CRC-32
ALIGNMENT = 64
BLOCK = 1 << 22  # Bytes to a checksum: blocks are checked in parallel.
DTYPES = {
    "indptr": "<i8",
    "indices": "<u4",
    "weights": "<f8",
    "label_integers": "<i8",
    "label_offsets": "<i8",
    "label_text": "u1",
    "vertex_indices": "<i8",
    "alias_offsets": "<i8",
    "alias_text": "u1",
    "alias_owners": "<i8",
    "layer_indptr": "<i8",
    "layer_indices": "<u4",
    "layer_weights": "<f8",
    "layer_numbers": "<u4",
    "layer_volumes": "<f8",
}
LAYER_ARRAYS = [f"layer_{field}" for field in Layers._fields[1:-1]]
Arrays = dict[str, NDArray[Any]]
Counts = dict[str, Any]  # And the names of any layers.


class SavedFile(NamedTuple):
    """Where a saved graph was opened, and a checksum of its header."""

    path: str
    checksum: int

    def is_unchanged(self) -> bool:
        try:
            with open(self.path, "rb") as stream:
                return bool(PREAMBLE.unpack(stream.read(PREAMBLE.size))[3] == self.checksum)
        except (OSError, struct.error):
            return False


class Contents(NamedTuple):
    """What a saved graph holds, and the file that it is mapped from, if any."""

    csr: Csr
    table: LabelTable
    origin: SavedFile | None
    layer_rows: Layers | None


def is_saved_graph(path: str | os.PathLike[str]) -> bool:
    """Return whether `path` is a file that begins as a saved graph does."""
    if not Path(path).is_file():
        return False
    with open(path, "rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def _blocks(array: NDArray[Any]) -> list[NDArray[Any]]:
    step = BLOCK // array.itemsize
    return [array[start : start + step] for start in range(0, len(array), step)]


def _padding(size: int) -> int:
    return -size % ALIGNMENT


def _check_savable(values: Iterable[Any], what: str, advice: str) -> None:
    for value in values:
        if not (isinstance(value, str) or is_integer(value)):
            raise TypeError(
                f"only int and str {what} can be saved, not {value!r} "
                f"({type(value).__name__}); {advice} first"
            )


def _label_arrays(labels: LabelTable | None) -> tuple[Arrays, Counts]:
    """Return the arrays that hold `labels`, and how many in each text are integers."""
    if isinstance(labels, Vertices):
        arrays, counts = _label_arrays(labels.names)
        return {**arrays, "vertex_indices": labels.indices}, counts
    if isinstance(labels, Aliased):
        (arrays, counts), aliases = _label_arrays(labels.labels), labels.aliases
        arrays |= {"alias_offsets": aliases.offsets, "alias_text": aliases.text}
        counts |= {"alias_integers": aliases.integers}
        return {**arrays, "alias_owners": labels.owners}, counts
    if isinstance(labels, Objects) and all(type(kind_of(x)) is str for x in labels.values or [0]):
        kinds, values = zip(*labels.values, strict=True)
        _check_savable(values, "labels", "relabel the nodes")
        sizes, integers = Counter(kinds), Counter(compress(kinds, map(is_integer, values)))
        arrays, counts = _label_arrays(sorted_text(values))
        return arrays, counts | {"kinds": [[x, size, integers[x]] for x, size in sizes.items()]}
    if isinstance(labels, Objects):
        _check_savable(labels.values, "labels", "relabel the nodes")
        labels = sorted_text(labels.values)
    if isinstance(labels, SortedText):
        arrays = {"label_offsets": labels.offsets, "label_text": labels.text}
        return arrays, {"text_integers": labels.integers}
    arrays = {"label_integers": labels.values} if isinstance(labels, SortedIntegers) else {}
    return arrays, {"text_integers": 0}


def _write(file: IO[bytes], arrays: Arrays, counts: Counts) -> None:
    # The oldest version that will do.
    version = 3 if counts.keys() & {"layers", "kinds"} else 1 + ("alias_owners" in arrays)
    arrays = {name: np.ascontiguousarray(array, DTYPES[name]) for name, array in arrays.items()}
    entries = [
        {"name": name, "length": len(array), "crc32": [zlib.crc32(b.data) for b in _blocks(array)]}
        for name, array in arrays.items()
    ]
    header = json.dumps({"arrays": entries, **counts}).encode()
    header += b" " * _padding(PREAMBLE.size + len(header))
    file.write(PREAMBLE.pack(MAGIC, version, len(header), zlib.crc32(header)) + header)
    for array in arrays.values():
        file.write(array.data)
        file.write(bytes(_padding(array.nbytes)))


def save(path: str | os.PathLike[str], csr: Csr, table: LabelTable, layers: Layers | None) -> None:
    """Write the whole file, or leave what was there."""
    if os.path.exists(path) and not is_saved_graph(path):
        raise FileExistsError(f"{path} exists and is not a saved graph; it was left as it is")
    arrays, counts = _label_arrays(table)
    if layers:
        _check_savable(layers.names, "names of layers", "rename the layers")
        arrays |= dict(zip(LAYER_ARRAYS, layers[1:-1], strict=True))
        counts |= {"layers": layers.names, "layers_off": layers.off}
    with whole_file(path) as file:
        _write(file, {**csr._asdict(), **arrays}, counts)


class _DamageError(Exception):
    """Says what is wrong with a file."""


def _require(condition: Any, fault: str) -> None:
    if not condition:
        raise _DamageError(fault)


def _map_arrays(body: NDArray[np.uint8], entries: list[dict[str, Any]]) -> Arrays:
    arrays, start = {}, 0
    for entry in entries:
        dtype = np.dtype(DTYPES[entry["name"]])
        end = start + entry["length"] * dtype.itemsize
        _require(start <= end and end + _padding(end) <= len(body), "it is truncated")
        _require(not body[end : end + _padding(end)].any(), "its padding has changed")
        arrays[entry["name"]] = body[start:end].view(dtype)
        start = end + _padding(end)
    _require(start == len(body), "it has bytes past its end")
    return arrays


def _rises_to(offsets: NDArray[Any], end: int) -> bool:
    return bool(offsets[0] == 0 and offsets[-1] == end and (offsets[1:] >= offsets[:-1]).all())


def _check(arrays: Arrays, entries: list[dict[str, Any]]) -> None:
    """Check the sums, and every bound on which the kernels rely."""
    nodes, ends = len(arrays["indptr"]) - 1, len(arrays["indices"])

    def check_block(name: str, block: NDArray[Any], checksum: int) -> None:
        _require(zlib.crc32(block.data) == checksum, f"the checksum of {name} is wrong")
        if name in ("indices", "layer_indices", "vertex_indices", "alias_owners"):
            _require(block.max() < nodes, f"{name} names a node that does not exist")
        if name in ("weights", "layer_weights", "layer_volumes", "vertex_indices", "alias_owners"):
            _require(block.min() >= 0 and block.max() < 1e200, f"{name} is out of range")

    jobs = [
        (entry["name"], block, checksum)
        for entry in entries
        for block, checksum in zip(_blocks(arrays[entry["name"]]), entry["crc32"], strict=True)
    ]
    with ThreadPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
        list(pool.map(lambda job: check_block(*job), jobs))
    _require(0 <= nodes <= MAX_NODES and _rises_to(arrays["indptr"], ends), "indptr is invalid")
    expected = {
        "weights": (0, ends),
        "label_integers": (nodes,),
        "label_offsets": (nodes + 1,),
        "vertex_indices": (nodes,),
        "alias_offsets": (len(arrays.get("alias_owners", ())) + 1,),
    }
    for name in expected.keys() & arrays.keys():
        _require(len(arrays[name]) in expected[name], f"{name} has the wrong length")
    for offsets, text in (("label_offsets", "label_text"), ("alias_offsets", "alias_text")):
        if offsets in arrays:
            _require(_rises_to(arrays[offsets], len(arrays[text])), "bad labels")
    if "vertex_indices" in arrays:
        _require(np.bincount(arrays["vertex_indices"], minlength=nodes).all(), "bad vertices")


def _with_kinds(text: NDArray[Any], offsets: NDArray[Any], kinds: list[Any]) -> Objects:
    labels: list[Any] = []
    _require(sum(size for _, size, _ in kinds) == len(offsets) - 1, "its kinds are uneven")
    for kind, size, integers in kinds:
        values = SortedText(text, offsets[len(labels) :], integers).take(np.arange(size))
        labels += zip(repeat(str(kind)), values)
    return Objects(labels)


def _labels(arrays: Arrays, counts: Counts) -> LabelTable:
    def text(kind: str, integers: str) -> SortedText:
        return SortedText(arrays[f"{kind}_text"], arrays[f"{kind}_offsets"], int(counts[integers]))

    labels: LabelTable | None = None
    if "label_integers" in arrays:
        labels = SortedIntegers(arrays["label_integers"])
    elif "kinds" in counts:
        labels = _with_kinds(arrays["label_text"], arrays["label_offsets"], counts["kinds"])
    elif "label_offsets" in arrays:
        labels = text("label", "text_integers")
    if "vertex_indices" in arrays:
        return Vertices(arrays["vertex_indices"], labels)
    labels = Positions(len(arrays["indptr"]) - 1) if labels is None else labels
    if "alias_owners" in arrays:
        return Aliased(labels, text("alias", "alias_integers"), arrays["alias_owners"])
    return labels


def _layers(arrays: Arrays, header: Counts) -> Layers:
    names, off = tuple(header["layers"]), tuple(header.get("layers_off", ()))
    layers = Layers._make([names, *(arrays[name] for name in LAYER_ARRAYS), off])
    count = len(layers.indices)
    _require(len(layers.indptr) == len(arrays["indptr"]), "layer_indptr has the wrong length")
    _require(_rises_to(layers.indptr, count), "layer_indptr is invalid")
    _require(len(layers.weights) == len(layers.numbers) == count, "its layers are uneven")
    is_named = layers.numbers.max(initial=0) < len(set(names)) == len(layers.volumes) == len(names)
    _require(is_named, "a layer has no name")
    return layers


def _parse(raw: NDArray[np.uint8], path: object) -> tuple[Contents, int]:
    _require(len(raw) >= PREAMBLE.size, "it is truncated")
    magic, version, length, checksum = PREAMBLE.unpack(raw[: PREAMBLE.size].tobytes())
    _require(magic == MAGIC and version > 0, "its first bytes have changed")
    if version > VERSION:
        raise ValueError(
            f"the saved graph {path} has format version {version}, newer than this "
            f"losp_graphs reads ({VERSION}); upgrade losp_graphs"
        )
    start = PREAMBLE.size + length
    _require(start <= len(raw), "it is truncated")
    text = raw[PREAMBLE.size : start].tobytes()
    _require(zlib.crc32(text) == checksum and not _padding(start), "its header has changed")
    try:
        header = json.loads(text)
        arrays = _map_arrays(raw[start:], header["arrays"])
        _check(arrays, header["arrays"])
        graph = Csr(arrays["indptr"], arrays["indices"], arrays["weights"])
        layers = _layers(arrays, header) if "layers" in header else None
        return Contents(graph, _labels(arrays, header), None, layers), checksum
    except (KeyError, TypeError, ValueError) as error:
        raise _DamageError("its header is invalid") from error


def parse(content: Any, path: object) -> tuple[Contents, int]:
    """Check the buffer of a saved graph; return views of it, and its header's checksum."""
    try:
        return _parse(np.frombuffer(content, dtype=np.uint8), path)
    except _DamageError as fault:
        raise ValueError(f"the saved graph {path} is damaged: {fault}") from None


def load(path: str | os.PathLike[str]) -> Contents:
    """Map and check a saved graph."""
    with open(path, "rb") as file:
        if file.read(len(MAGIC)) != MAGIC:
            raise ValueError(f"{path} is not a saved graph, or its first bytes are damaged")
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    contents, checksum = parse(content, path)
    return contents._replace(origin=SavedFile(os.path.abspath(path), checksum))
