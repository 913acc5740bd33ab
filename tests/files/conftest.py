import pytest

from losp_graphs import read_graph


@pytest.fixture
def read(tmp_path):
    def read(content, name="graph", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_graph(path, **options)

    return read
