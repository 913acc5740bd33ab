"""Adjacency matrices as delimited text."""

import csv

import numpy as np
import pandas as pd
import pytest
from oracles import contents, graph_of
from texts import CELLS, FROM_0, FROM_1, NAMED, NAMES

FRAME = pd.DataFrame(CELLS, NAMES, NAMES)
BLANKS = FRAME.where(FRAME > 0)
R_STYLE = {"quoting": csv.QUOTE_NONNUMERIC}
ROWS = list("12345")
SAME = {
    "pandas": FRAME.to_csv(),
    "a named corner": FRAME.to_csv(index_label="who"),
    "names on top": FRAME.to_csv(index=False),
    "names at the side": FRAME.to_csv(header=False),
    "rows in another order": FRAME.iloc[::-1].to_csv(),
    "printed": FRAME.to_string(),
    "R's write.csv": FRAME.to_csv(**R_STYLE),
    "R's write.table": FRAME.to_csv(sep=" ", index_label=False, **R_STYLE),
    "R's row numbers": FRAME.set_axis(ROWS).to_csv(**R_STYLE),
    "R's column names": FRAME.set_axis([f"X.{name}" for name in NAMES], axis=1).to_csv(),
    "NA": BLANKS.to_csv(na_rep="NA"),
    "blanks": BLANKS.to_csv(),
    "upper triangle": BLANKS.where(np.triu(CELLS) > 0).to_csv(),
    "lower triangle": BLANKS.where(np.tril(CELLS) > 0).to_csv(),
    "decimal commas": (FRAME / 4).to_csv(sep=";", decimal=","),
    "a title": "My matrix,,,,,\nMade today, by me\n,,,,,\n" + FRAME.to_csv(),
    "a diagonal": (FRAME + np.diag([np.inf] * 5)).to_csv(),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_labelled_matrix(read, content):
    assert contents(read(content)) == graph_of(NAMED)


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("index", [True, False])
def test_a_matrix_without_names(read, header, index):
    assert contents(read(pd.DataFrame(CELLS).to_csv(header=header, index=index))) == graph_of(
        FROM_0
    )


def test_rs_own_names_and_truth_values(read):
    frame = pd.DataFrame(CELLS, ROWS, [f"V{row}" for row in ROWS])
    assert contents(read(frame.to_csv(**R_STYLE))) == graph_of(FROM_1)
    assert contents(read((FRAME > 0).to_csv().upper())) == graph_of(
        [(u.upper(), v.upper()) for u, v, _ in NAMED]
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FRAME.iloc[:4].to_csv(), "must be square, not 4 by 5"),
        (FRAME.iloc[:, :4].to_csv(), "not square"),
        (FRAME.iloc[:4].to_csv(header=False, index=False), "not square"),
        (FRAME.iloc[:, :3].add_prefix("sample").to_csv(index_label="gene"), "not square"),
        (FRAME.set_axis(list("abcde"), axis=1).to_csv(), "the row 'Zoë' has no column"),
        (FRAME.to_csv().strip()[:-4], "line 6 has 3 cells, not 5"),
        (FRAME.to_csv().replace(",3,", ",#DIV/0!,", 1), "line 2: the weight '#DIV/0!'"),
        (FRAME.assign(note="seen").to_csv(), "must be square, not 5 by 6"),
        (
            FRAME.to_csv(header=False, index=False).replace(",4,", ",x,", 1),
            "line 2: the weight 'x'",
        ),
        (FRAME.replace(4, -4).to_csv(), "line 3: the weight '-4' is negative"),
    ],
    ids=range(10),
)
def test_what_is_no_adjacency_matrix_is_no_edge_list_either(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)
