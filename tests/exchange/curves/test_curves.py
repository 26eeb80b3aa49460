import random
from contextlib import suppress
from functools import partial

import pytest

from fli_app import FliError
from fli_app.exchange.curves.rates import RateTableKeys, read_rates
from fli_app.exchange.curves.reader import read_diffraction_angles, read_pairs, read_stress_profile

BETA = partial(read_pairs, is_beta=True)
BODY = "1e-9,2,1\n1e-8,4,3\n1e-7,8,6\n"


@pytest.mark.parametrize(
    "text",
    [
        "da/dN,R=0,R = 0.5\n" + BODY,
        ",0,0.5\n" + BODY,
        "rate,0,0.5\n" + BODY,
        "# A\n    0.0  0.5\n" + BODY.replace(",", "\t"),
    ],
)
def test_a_table_of_rates(tmp_path, text):
    (tmp_path / "t.txt").write_text(text, encoding="utf-8")
    rates, ratios, curves = read_rates(tmp_path / "t.txt")[1:4]
    assert (rates.tolist(), ratios, curves.tolist()) == ([1e-9, 1e-8, 1e-7], [0, 0.5], [[2, 4, 8], [1, 3, 6]])


@pytest.mark.parametrize(
    ("reader", "text", "said"),
    [
        (read_rates, BODY, "Write each one's R above it"),
        (BETA, "2a (mm),beta\n1,1\n2,1\n3,1\n", "must be the length a itself"),
        (BETA, "a/W,beta\n0.1,1\n0.2,1\n0.3,1\n", "must be the length a itself"),
        (BETA, "a,K (MPa√m)\n1,1\n2,1\n3,1\n", "the case says beta"),
        (read_rates, "dK,0.1,0.5\n2,1e-9,2e-9\n4,1e-8,2e-8\n8,1e-7,2e-7\n", "da/dN in its first column"),
        (read_rates, "NaN,1\n1e-9,2\n1e-8,4\n1e-7,8\n", "Row 1 of t.txt is “NaN”"),
        (read_rates, ",1.5\n1e-9,2\n1e-8,4\n1e-7,8\n", "Row 1 of t.txt has no rate"),
        (BETA, "a,beta\n1,1.1\n2,9.9e37\n3,1.3\n", "Row 3 of t.txt has “9.9e37”"),
        (BETA, BODY, "must have two columns"),
        (BETA, "1,1.1\n2,x\n3,1.3\n4,1.4\n5,1.5\n", "“x”"),
        (BETA, "a,beta\n1,1.1\n2,1.2\n3,1.3\n4,\n", "Row 5 of t.txt is empty"),
    ],
)
def test_tables_that_are_refused(tmp_path, reader, text, said):
    (tmp_path / "t.txt").write_text(text, encoding="utf-8")
    with pytest.raises(FliError, match=said):
        reader(tmp_path / "t.txt")


MPA_ROOT_M = 1.0988435
RATES = [1e-9, 1e-8, 1e-7]
IN_METRES = RateTableKeys(rate_unit=0.0254, intensity_unit=MPA_ROOT_M, load_ratio=0.5)
PLAIN = "1e-9,2\n1e-8,4\n1e-7,8\n"
TABBED = PLAIN.replace(",", "\t")
DOUBLED = "1e-9,4\n1e-8,8\n1e-7,16\n"
SWAPPED = "2,1e-9\n4,1e-8\n8,1e-7\n"
THREE = "1,10\n2,20\n3,30\n"
PROFILE = partial(read_stress_profile, length_unit=25.4, stress_unit=6.894757293)
K_TABLE = partial(read_pairs, is_beta=False, length_unit=25.4, intensity_unit=MPA_ROOT_M)
BETA_IN_MM = partial(BETA, length_unit=25.4)
ANGLES = partial(read_diffraction_angles, length_unit=25.4)


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "t.txt").write_text(text, encoding="utf-8")
        return tmp_path / "t.txt"

    return write


def codes(table):
    return [warning.code for warning in table.warnings]


@pytest.mark.parametrize(
    ("text", "expected_codes"),
    [
        *[
            (f"da/dN,{heading}\n{DOUBLED}", ["converted_column"])
            for heading in ("Kmax", "K_max", "K max (MPa√m)", "Maximum K", "Kpeak", "KI max", "MaxK")
        ],
        ("da/dN,Max. stress intensity factor [MPa m^0.5]\n" + DOUBLED, ["converted_column"]),
        ("# da/dN  Kmax\n" + DOUBLED.replace(",", " "), ["converted_column"]),
        ("# da/dN vs Kmax\n" + DOUBLED, ["converted_column"]),
        ("da/dN,Kmax\n,R=0.5\n" + DOUBLED, ["converted_column"]),
        ("da/dN,K amplitude\n1e-9,1\n1e-8,2\n1e-7,4\n", ["converted_column"]),
        ("da/dN,ΔK/2\n1e-9,1\n1e-8,2\n1e-7,4\n", ["converted_column"]),
        ("log10(da/dN),dK\n-9,2\n-8,4\n-7,8\n", ["converted_column"]),
        ("log dK,log da/dN\n0.30103,-9\n0.60206,-8\n0.90309,-7\n", ["converted_column"] * 2),
        ("da/dN (1e-9 m/cycle),dK\n1,2\n10,4\n100,8\n", ["converted_column"]),
        ("da/dN [×10⁻⁹ m/cycle],dK\n1,2\n10,4\n100,8\n", ["converted_column"]),
        ("da/dN (10^3 mm/cycle),dK\n" + PLAIN, []),
        ("da/dN (m/cycle),dK (MPa sqrt(m))\n" + PLAIN, []),
        ("da/dN,dK\nm/cycle,MPa m^0.5\n" + PLAIN, []),
        ("dK_MPa_sqrtm,dadN_m_per_cycle\n" + SWAPPED, []),
        ("Stress intensity range,Crack growth rate\n" + SWAPPED, []),
        ("ΔK (R = 0.5),da/dN\n" + SWAPPED, []),
        ("da/dN,ΔK (L-T)\n" + PLAIN, []),
        ("da/dN,K\n" + PLAIN, []),
        ("x,y\n" + SWAPPED, []),
        ("da/dN,Kmax - Kmin\n" + PLAIN, []),
        ("da/dN (upper bound),Stress intensity amplitude ΔK\n" + PLAIN, []),
        ("da/dN,Stress intensity Kmax\n" + DOUBLED, ["converted_column"]),
        ("# 2024-T3 at R = 0.5, 10 Hz, Kmax = 30 MPa√m, R^2 = 0.98\n# Thickness (in): 0.1\n" + TABBED, []),
        ("# Constant Kmax test; KIc = 30 ksi√in\n# Units: dadn (m), delta_K (MPa m^0.5)\n" + TABBED, []),
        ("da/dN,dK,R\n" + PLAIN.replace("\n", ",0.5\n"), []),
        ("da/dN (furlongs),dK\n" + PLAIN, ["unknown_unit"]),
        ("da/dN,dK,note\n" + PLAIN.replace("\n", ",ok\n"), ["unused_columns"]),
        ("N,Kmax,dK,da/dN\n10,4,2,1e-9\n20,8,4,1e-8\n30,16,8,1e-7\n", ["unused_columns"]),
        ("da/dN,dK\n" + PLAIN + "Mean,4.7\n", ["unused_rows"]),
        (",da/dN,dK\n,1e-9,2\n,1e-8,4\n,1e-7,8\nAverage:,3.7e-8,4.7\n", ["unused_rows"]),
    ],
)
def test_one_curve_as_people_write_it(file, text, expected_codes):
    table = read_rates(file(text), IN_METRES)
    assert table.rates.tolist() == pytest.approx(RATES, rel=1e-9, abs=0)
    assert table.delta_k[0].tolist() == pytest.approx([2, 4, 8])
    assert codes(table) == expected_codes


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("da/dN,ΔKeff", "the effective ΔK"),
        ("da/dN,Effective delta K (MPa√m)", "the effective ΔK"),
        ("da/dN,DK_eff", "the effective ΔK"),
        ("da/dN,Kmin", "is Kmin"),
        ("da/dN,Kop", "some other K"),
        ("da/dt,dK", "not the growth in one cycle"),
        ("rate (mm/flight),dK", "not the growth in one cycle"),
        ("growth per block,dK", "not the growth in one cycle"),
        ("da/dN (m/kcycle),dK", "not the growth in one cycle"),
        ("# Units: dadn (m/block), dK (MPa√m)", "not the growth in one cycle"),
        ("da/dN x10^-3,dK", "Write them in full"),
        ("da/dN × 1000 (m/cycle),dK", "Write them in full"),
        ("da/dN (1e-6 mm/cycle),dK", "another unit"),
        ("da/dN,dK (ksi sqrt(in))", "another unit"),
        ("da/dN,dK (MPa)(mm^0.5)", "another unit"),
        ("da/dN,dK_ksi_sqrtin", "another unit"),
        ("da/dN,dK\nmm/cycle,MPa m^0.5", "another unit"),
        ("da/dN,dK\n[m/cycle],[N/mm^1.5]", "another unit"),
        ("# Units: dadn (mm), delta_K (MPa m^0.5)", "title “dadn \\(mm\\)”, but the case gives another unit"),
        ("# Units: in/cycle and ksi√in\nda/dN,dK", "another unit"),
        ("# rate in m; range in ksi in^0.5", "another unit"),
        ("# da/dN: mm/cycle", "another unit"),
        ("da/dN,dK (MPa)", "which is a stress. That column must be a stress intensity"),
        ("da/dN,Stress range", "must have only da/dN and ΔK"),
        ("Crack length,dK", "must have only da/dN and ΔK"),
        ("dK,Kmax", "It needs da/dN and ΔK"),
        ("da/dN,dK R=0.1 (MPa√m)", "its own R, 0.1, but the case says 0.5"),
        ("da/dN (R = 0.1),dK", "its own R, 0.1"),
        ("Stress ratio: 0.1\nda/dN,dK", "its own R, 0.1"),
        ("R,0.1\n\nda/dN,dK", "its own R, 0.1"),
        ("# R = 0.1 and R = 0.3\nda/dN,dK", "speaks of R = 0.1 and 0.3"),
    ],
)
def test_a_table_of_rates_that_contradicts_its_case(file, header, said):
    with pytest.raises(FliError, match=said):
        read_rates(file(f"{header}\n{PLAIN}"), IN_METRES)


def test_kmax_is_turned_into_the_range_at_each_curves_own_ratio(file):
    table = read_rates(file("da/dN,Kmax (R=-1),Kmax (R=0.5)\n" + BODY))
    assert (table.delta_k.tolist(), table.is_whole_range) == ([[4, 8, 16], [0.5, 1.5, 3]], True)


def test_the_public_table_of_rates_is_read_whole_and_in_its_own_units(public):
    table = read_rates(public / "aa7050_dadn_table.txt", IN_METRES._replace(load_ratio=None))
    assert table.load_ratios == [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    assert (table.rates[[0, -1]].tolist(), table.delta_k[-1, -1], table.warnings) == ([1e-12, 1e-5], 5, [])
    with pytest.raises(FliError, match="another unit"):
        read_rates(public / "aa7050_dadn_table.txt", RateTableKeys(rate_unit=25.4))


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        (PROFILE, "Distance from the weld (mm),Residual stress (N/mm2)\n" + THREE),
        (PROFILE, "y / mm,σxx / MPa\n" + THREE),
        (PROFILE, "Y,S\n" + THREE),
        (PROFILE, "# Yield stress (ksi): 50\n# Plate thickness 0.5 in\n" + THREE),
        (PROFILE, "Stress (MPa),Distance (mm)\n10,1\n20,2\n30,3\n"),
        (PROFILE, "x (10^-3 m),stress\n" + THREE),
        (K_TABLE, "a (mm),Kmax (MPa√m)\n" + THREE),
        (K_TABLE, "K,a\n10,1\n20,2\n30,3\n"),
        (BETA_IN_MM, "Half crack length (mm),Y (FEM)\n" + THREE),
        (BETA_IN_MM, "a_mm,F(a/W)\n" + THREE),
        (BETA_IN_MM, "a,Stress intensity correction factor\n" + THREE),
        (BETA_IN_MM, "a,beta at 100 MPa\n" + THREE),
        (PROFILE, "x,Stress (strain gauges)\n" + THREE),
        (BETA_IN_MM, "# beta vs a\n" + THREE),
        (BETA_IN_MM, "beta,a (mm)\n10,1\n20,2\n30,3\n"),
    ],
)
def test_a_curve_against_a_length(file, reader, text):
    curve = reader(file(text))
    assert (curve.grid.tolist(), curve.warnings) == ([[1, 2, 3], [10, 20, 30]], [])


@pytest.mark.parametrize(
    ("reader", "header", "said"),
    [
        (PROFILE, "x (MPa),stress (MPa)", "must be a length"),
        (PROFILE, "x,Stress (microstrain)", "which is a strain"),
        (PROFILE, "x,Load (kN)", "which is a force"),
        (PROFILE, "x,Residual strain", "the stress itself"),
        (PROFILE, "x,σ/σy", "the stress itself"),
        (PROFILE, "x/W,stress", "the distance itself"),
        (PROFILE, "x,stress\nmm,ksi", "another unit"),
        (PROFILE, "# distance in inches, stress in MPa", "another unit"),
        (PROFILE, "# Units: mm, ksi", "another unit"),
        (K_TABLE, "a,K (kN)", "which is a force"),
        (K_TABLE, "a,Keff", "the K of the load alone"),
        (K_TABLE, "a,Geometry factor", "the case says K"),
        (BETA_IN_MM, "Total crack length (mm),beta", "the length a itself"),
        (BETA_IN_MM, "# a/W beta", "the length a itself"),
        (BETA_IN_MM, "a,SIF", "the case says beta"),
        (BETA_IN_MM, "a,beta (%)", "a factor, which has no unit"),
        (BETA_IN_MM, "log10(a),beta", "not their logarithms"),
    ],
)
def test_a_curve_that_contradicts_its_case(file, reader, header, said):
    with pytest.raises(FliError, match=said):
        reader(file(f"{header}\n{THREE}"))


def test_diffraction_angles_go_by_their_headings(file):
    rows = "3,1,2,0\n3,1,2,5\n3,1,2,9\n"
    assert ANGLES(file("2θ z,2θ x,2θ y,Distance (mm)\n" + rows)).grid[:, 1].tolist() == [5, 1, 2, 3]
    assert codes(ANGLES(file("x,theta x,theta y,theta z\n" + rows))) == ["doubtful_column"]


def test_a_note_on_the_highest_point_does_not_make_it_a_summary(file):
    assert PROFILE(file("x,stress,note\n1,10,\n2,20,\n3,30,max\n")).grid.shape == (2, 3)


def test_any_table_is_read_or_refused(file):
    cells = ["", "1", "0.5", "-1", "1e308", "1,5", "x", "R", "R=0.5", "Kmax", "dK", "da/dN", "log dK", "ln", "Mean"]
    cells += ["a (mm)", "(1e99 m)", "x10^-3", "# Units: mm", "MPa√m", "(", "2θ x", "9" * 5000, "( " * 300]
    chance = random.Random(1)
    readers = [partial(read_rates, keys=IN_METRES), read_rates, PROFILE, K_TABLE, BETA_IN_MM, ANGLES]
    for _ in range(300):
        width = chance.randint(1, 4)
        rows = [chance.choices(cells, k=width) for _ in range(chance.randint(0, 2))]
        rows += [chance.choices(cells[: chance.choice((3, 5, 15))], k=width) for _ in range(chance.randint(0, 4))]
        text = "\n".join(chance.choice(",\t").join(row) for row in rows)
        with suppress(FliError):
            chance.choice(readers)(file(text))
