import pytest

import callrm
from callrm.errors import InputError, ScenarioWarning
from callrm.reading import limits
from callrm.reading.yaml_reader import read_yaml
from callrm.scenario.loading import load
from tests.helpers import STARTERS, faults

FLIGHT = """\
model: callable
capacity: 100
low:
  fare: 150
  participation: [[150, 0], [300, 1]]
  demand:
    mean: 100
    distribution: poisson
high:
  fare: 300
  demand: {distribution: poisson, mean: 50}
"""


@pytest.fixture
def written(folder):
    def write(text, encoding="utf-8"):
        (folder / "flight.yaml").write_bytes(text.encode(encoding))
        return "flight.yaml"

    return write


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000.0),
        ("010", 10),
        ("1:30", "1:30"),
        ("NO", "NO"),
        ("off", "off"),
        ("TRUE", True),
        ("0x10", "0x10"),
        ("2026-01-05", "2026-01-05"),
        ("'12'", "12"),
        ("~", None),
        ("{a:\xa01,\xa0b: x\xa0y}", {"a": 1, "b": "x\xa0y"}),
        ("[100,200,300]", [100, 200, 300]),
        ("[[150,0], [300,0.5]]", [[150, 0], [300, 0.5]]),
        ("{NO: 1, 007: 2, 1.50: 3, name: 007}", {"NO": 1, "007": 2, "1.50": 3, "name": "007"}),
        ("[&a {x: 1, y: 2}, {<<: *a, y: 3}]", [{"x": 1, "y": 2}, {"x": 1, "y": 3}]),
    ],
)
def test_values_are_read_as_people_mean_them(text, value):
    document = read_yaml(f"key: {text}", "file")
    assert (document.tree["key"], document.faults) == (value, [])


@pytest.mark.parametrize(
    "text", ["[1,000, 2]", "[1,000]", "[1,500, 2,500]", "{fare: 1,500}", "{mean: 63,1, sd: 2}"]
)
def test_a_comma_within_a_number_is_refused(text):
    assert "would be read as two values" in read_yaml(f"key: {text}", "file").faults[0].message


def test_all_faults_come_at_once_each_with_its_line(written):
    text = (
        FLIGHT.replace("    mean:", "    maen:")
        .replace("300\n", "120\n")
        .replace("capacity: 100", "capacity: -3")
    )
    assert faults(written(text + "capacity: -1\nsweeps: {}\n")) == [
        'flight.yaml:7: low.demand.maen: unknown key; did you mean "mean"?',
        "flight.yaml:10: high.fare: must be above low.fare (150), got 120",
        "flight.yaml:12: capacity: repeated key, first on line 2; keep one",
        "flight.yaml:12: capacity: must be at least 1, got -1",
        'flight.yaml:13: sweeps: unknown key; did you mean "sweep"?',
    ]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("mean: 100", "mean: .nan", "flight.yaml:7: low.demand.mean: must be a number"),
        ("mean: 100", "mean: NaN", "flight.yaml:7: low.demand.mean: must be a finite number"),
        ("mean: 100", "mean: 1:30", 'flight.yaml:7: low.demand.mean: must be a number, got "1:30"'),
        ("mean: 100", "mean: 1,000", "write plain digits"),
        ("mean: 100", "mean: [90, 100]", "put them under sweep"),
        ("mean: 100", "mean:", "flight.yaml:7: low.demand.mean: missing"),
        ("capacity: 100\n", "", "flight.yaml:1: capacity: missing"),
        ("capacity: 100", "capacity: 99.5", "flight.yaml:2: capacity: must be a whole number"),
        (
            "model: callable",
            "model: calable",
            'flight.yaml:1: model: unknown model; did you mean "callable"?',
        ),
        (
            "model: callable",
            "modle: callable",
            'flight.yaml:1: modle: unknown key; did you mean "model"?',
        ),
        (
            "model: callable",
            "model: callable\nversion: 2",
            "flight.yaml:2: version: this callrm reads version 1",
        ),
        ("  fare: 150", "\tfare: 150", "indent with spaces"),
        ("mean: 50}", "mean: 50", "not valid YAML"),
        ("mean: 100", "mean: !!python/name:os.system", "remove the tag"),
        ("high:", "---\nhigh:", "a second document"),
        (FLIGHT, "", "must be a mapping"),
    ],
)
def test_bad_files(written, old, new, fault):
    (found,) = faults(written(FLIGHT.replace(old, new)))
    assert fault in found


def test_a_list_item_is_placed_by_its_line_and_called_by_its_name(written):
    text = STARTERS["multifare"].read_text().replace("fare: 40", "fare: -40")
    assert faults(written(text)) == ["flight.yaml:11: classes.B.fare: must be above 0, got -40"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_marked_encoding_and_line_end(written, encoding):
    text = (FLIGHT + "cases: {Zürich €: {}}\n").replace("\n", "\r\n")
    assert load(written(text, encoding)).cases[0].labels == {"case": "Zürich €"}


def test_windows_1252_is_read_with_a_warning(written):
    with pytest.warns(ScenarioWarning, match="Windows-1252"):
        assert load(written(FLIGHT + "description: Zürich €", "cp1252")).description == "Zürich €"


def test_aliases_and_nesting_are_limited():
    laughs = "a0: &a0 [1, 2]\n" + "".join(
        f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9)
    )
    chain = "a0: &a0 1\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(99))
    for text, limit in (
        (laughs, "aliases"),
        (chain, "nested"),
        ("[" * 100_000, "nest"),
        ("&a [*a]", "anchor"),
    ):
        with pytest.raises(InputError, match=limit):
            read_yaml(text, "file")


def test_a_huge_or_missing_file_is_refused(written, monkeypatch):
    monkeypatch.setattr(limits, "YAML_BYTES", 100)
    assert "larger than the limit" in faults(written(FLIGHT))[0]
    with pytest.raises(InputError, match=r"absent\.yaml: cannot be read"):
        callrm.optimize("absent.yaml")
