"""Tables whose headings and titles say which K they hold, for which load, and in which system of units."""

from functools import partial

import pytest

from fli_app import FliError
from fli_app.exchange.curves.rates import RateTableKeys, read_rates
from fli_app.exchange.curves.reader import read_pairs
from fli_app.exchange.units import Measure

MPA_ROOT_M = 1.0988435
RATES = "1e-9,4\n1e-8,8\n1e-7,16\n"
PAIRS = "1,10\n2,20\n3,30\n"
METRIC_RATES = partial(read_rates, keys=RateTableKeys(0.0254, MPA_ROOT_M, 0.5))
INCH_RATES = partial(read_rates, keys=RateTableKeys(1, 1, 0.5))
BETA = partial(read_pairs, is_beta=True, length_unit=25.4)
K_AT_100_MPA = partial(BETA, is_beta=False, intensity_unit=MPA_ROOT_M, reference_load={Measure.STRESS: 14.5038})


@pytest.fixture
def file(tmp_path):
    def write(header, body):
        (tmp_path / "t.txt").write_text(f"{header}\n{body}", encoding="utf-8")
        return tmp_path / "t.txt"

    return write


def codes(table):
    return [warning.code for warning in table.warnings]


@pytest.mark.parametrize("name", ["Kmx", "Kpk", "K_top", "K_pk (MPa√m)", "KMX", "Khi", "K_upper", "KImx", "Kmaximum"])
def test_other_spellings_of_kmax(file, name):
    assert METRIC_RATES(file(f"da/dN,{name}", RATES)).delta_k.tolist() == [[2, 4, 8]]


@pytest.mark.parametrize("name", ["Kmin", "Kmn", "K_low", "Kbot", "Kop", "Kopen", "Kavg", "Kthr", "ΔKII", "dK_III"])
def test_a_k_that_gives_no_range(file, name):
    with pytest.raises(FliError, match="Give the applied ΔK"):
        METRIC_RATES(file(f"da/dN,{name}", RATES))


@pytest.mark.parametrize(
    ("name", "expected"),
    [("Kx", ["doubtful_column"]), ("K+", ["doubtful_column"]), ("KI", []), ("Krng", []), ("ΔK upper", []), ("dKI", [])],
)
def test_a_k_that_is_taken_as_the_range(file, name, expected):
    table = METRIC_RATES(file(f"da/dN,{name}", RATES))
    assert (table.delta_k.tolist(), codes(table)) == ([[4, 8, 16]], expected)


@pytest.mark.parametrize(
    ("title", "right", "wrong"),
    [
        ("# English units", INCH_RATES, METRIC_RATES),
        ("Units: US customary", INCH_RATES, METRIC_RATES),
        ("2024-T3, in U.S. units", INCH_RATES, METRIC_RATES),
        ("# Unit system = Imperial", INCH_RATES, METRIC_RATES),
        ("SI units", METRIC_RATES, INCH_RATES),
        ("# units are metric", METRIC_RATES, INCH_RATES),
        ("# Converted from English units to SI units", METRIC_RATES, INCH_RATES),
    ],
)
def test_a_system_of_units_is_checked_against_the_case(file, title, right, wrong):
    path = file(f"{title}\nda/dN,dK", RATES)
    assert codes(right(path)) == []
    with pytest.raises(FliError, match=r"but the case gives an? (metric|inch-pound) unit"):
        wrong(path)


def test_a_headings_unit_stands_before_the_system(file):
    assert codes(METRIC_RATES(file("# English units\nda/dN (m/cycle),dK (MPa√m)", RATES))) == []


@pytest.mark.parametrize(
    "header",
    [
        "a,K at {} MPa",
        "a,K (MPa√m) for {}MPa",
        "a,K (σ = {} MPa)",
        "a,K_{}MPa",
        "# reference stress = {} MPa\na,K",
        "# E = 70000 MPa; S_ref: {} N/mm2\na,K",
        "Applied stress (MPa),{}\n\na,K",
        "# Computed under a remote tension of {} MPa\na,K",
    ],
)
def test_the_load_of_a_table_of_k_is_checked_against_the_case(file, header):
    assert codes(K_AT_100_MPA(file(header.format(100), PAIRS))) == []
    with pytest.raises(FliError, match="another reference_load"):
        K_AT_100_MPA(file(header.format(50), PAIRS))


@pytest.mark.parametrize(
    ("reader", "header", "expected"),
    [
        (K_AT_100_MPA, "# Yield stress = 350 MPa, E = 70 GPa\na,K", []),
        (K_AT_100_MPA, "# Fails at 33 MPa√m\na,KI", []),
        (K_AT_100_MPA, "a,K at 14.5 ksi", []),
        (K_AT_100_MPA, "a,K at 10 kN", ["unchecked_loads"]),
        (BETA, "a,Y = K/(σ√(πa))", []),
        (BETA, "# K = beta * S * sqrt(pi * a)\na,beta", []),
        (BETA, "# K = Y σ √π √a\na,Y", []),
        (BETA, "# K = F S (pi a)^0.5\na,F", []),
        (BETA, "# Stress 50 MPa\na,beta", []),
    ],
)
def test_definitions_that_are_not_refused(file, reader, header, expected):
    assert codes(reader(file(header, PAIRS))) == expected


@pytest.mark.parametrize(
    ("reader", "header", "said"),
    [
        *[(K_AT_100_MPA, f"a,{name}", "mode I") for name in ("KII", "K_III", "K2 (MPa√m)", "Mode II SIF")],
        (BETA, "a,F_II", "mode I"),
        (K_AT_100_MPA, "# K for a unit stress\na,K", "another reference_load"),
        (BETA, "a (mm),Y = K/(σ√a)", "but β is"),
        (BETA, "a,K/(S*sqrt(a))", "but β is"),
        (BETA, "# K = Y σ a^0.5\na,Y", "but β is"),
        (BETA, "# K = f P / (B √W)\na,f", "but β is"),
        (BETA, "# K = Y σ √(2πa)\na,Y", "but β is"),
    ],
)
def test_other_definitions_are_refused(file, reader, header, said):
    with pytest.raises(FliError, match=said):
        reader(file(header, PAIRS))


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize("above", ["", "# 2024-T3\n"])
def test_a_count_of_the_rows(file, separator, above):
    table = METRIC_RATES(file(above + "3", RATES.replace(",", separator)))
    assert (table.delta_k.tolist(), codes(table)) == ([[4, 8, 16]], ["unused_rows"])
    assert BETA(file(above + "3", PAIRS.replace(",", separator))).grid.tolist() == [[1, 2, 3], [10, 20, 30]]
    with pytest.raises(FliError, match=r"only the number 5\. If that counts the rows, it is wrong: 3 follow"):
        METRIC_RATES(file(above + "5", RATES.replace(",", separator)))
