"""Bounds that keep a small file from taking much time or memory; docs/limits.md has them."""

MAX_DEPTH = 100
TOO_DEEP = f"the file is nested deeper than the limit of {MAX_DEPTH}"
MAX_ENTITY = 200  # Characters.
FREE_COUNTS = {"nodes": 10**7, "edges": 10**6}
FREE_BYTES = 2**28
CELL_BYTES = 8  # A long run of one value packs into a few bytes, and takes this much a cell.
MAX_PACKING = 100  # Past FREE_BYTES.


def check_count(count: int, what: str, file_size: int) -> int:
    """Return a `count` of things that a file asks for without listing each."""
    limit = max(FREE_COUNTS[what], file_size)
    if count > limit:
        raise ValueError(f"the file asks for {count:,} {what}; at its size the limit is {limit:,}")
    return count


def check_depth(depth: int) -> None:
    """Refuse a `depth` of nesting that is past the limit."""
    if depth > MAX_DEPTH:
        raise ValueError(TOO_DEEP)


def unpacked_limit(packed_size: int) -> int:
    """Return the most bytes that a file of this size may unpack to."""
    return max(FREE_BYTES, MAX_PACKING * packed_size)


def check_unpacked(size: int, packed_size: int) -> None:
    """Refuse a file that unpacks to far more than its own size."""
    if size > unpacked_limit(packed_size):
        raise ValueError(
            f"the file unpacks to over {FREE_BYTES >> 20} MiB and over {MAX_PACKING} times its "
            "size, which is the limit; if that is as it should be, store it uncompressed"
        )
