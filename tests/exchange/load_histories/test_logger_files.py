"""The files of loggers and test machines, as they write them."""

import csv
import gzip
import io

import numpy as np
import openpyxl
import pytest
from nptdms import ChannelObject, TdmsWriter

from fli_app import FliError
from fli_app.exchange.load_histories.columns import HistoryColumns
from fli_app.exchange.load_histories.opening import open_record
from fli_app.exchange.load_histories.reader import read_history
from tests.support.logger_files import catman, lvm, mts, rpc3, tdms, toa5

SG1 = [0.0, 400.25, 1200.0, 300.5, 900.0, 100.0, 1000.0, 0.0, 500.0, 0.0]
SG2 = [0.0, 200.0, 600.0, 150.0, 450.0, 50.0, 500.0, 0.0, 250.0, 0.0]
GAUGES = {"SG1": ("µm/m", SG1), "SG2": ("µm/m", SG2)}
SWAPPED = dict(reversed(GAUGES.items()))

FILES = {
    "TOA5": toa5(GAUGES),
    "LVM": lvm(GAUGES),
    "LVM without times": lvm(GAUGES, "No"),
    "LVM with times for each channel": lvm(GAUGES, "Multi", segment_rows=6),
    "LVM in segments": lvm(GAUGES, segment_rows=4, mark=","),
    "LVM with a segment for each sample": lvm(GAUGES, "No", segment_rows=1),
    "LVM with commas": lvm(GAUGES, segment_rows=4, separator=","),
    "LVM twice in one file": lvm({"SG1": ("µm/m", SG1[:5]), "SG2": ("µm/m", SG2[:5])})
    + lvm({"SG2": ("µm/m", SG2[5:]), "SG1": ("µm/m", SG1[5:])}),
    "catman": catman(GAUGES),
    "catman with points": catman(GAUGES, "."),
    "MTS": mts(GAUGES),
    "MTS in blocks of two": mts(GAUGES, block_rows=2, mark=","),
    "MTS with commas": mts(GAUGES, block_rows=4).replace("\t", ","),
    "MTS without its first line": mts(GAUGES, block_rows=5).split("\n", 1)[1],
    "TDMS": tdms(GAUGES),
    "RPC III": rpc3(GAUGES, frame=4),
}


@pytest.mark.parametrize("form", FILES)
def test_each_channel_is_read_by_its_name_with_its_unit(history, form):
    for name, values in (("SG1", SG1), ("sg2", SG2)):
        found = history(FILES[form], name, encoding="cp1252")
        assert (found.values.tolist(), found.chosen.values.unit.size, found.warnings) == (values, 1e-6, [])
    assert "“SG1 (µm/m)”" in found.description.partition("Not read:")[2]


@pytest.mark.parametrize("form", ["TOA5", "catman", "TDMS", "RPC III"])
def test_a_packed_file(history, form):
    content = FILES[form] if isinstance(FILES[form], bytes) else FILES[form].encode()
    assert history(gzip.compress(content), "SG2").values.tolist() == SG2


@pytest.mark.parametrize(("form", "separator"), [("TOA5", ","), ("LVM without times", "\t"), ("MTS", "\t")])
def test_a_file_that_was_saved_again_as_a_workbook(history, form, separator):
    book = openpyxl.Workbook()
    for row in csv.reader(FILES[form].splitlines(), delimiter=separator):
        book.active.append(row)
    book.save(file := io.BytesIO())
    assert history(file.getvalue(), "SG1").values.tolist() == SG1


@pytest.mark.parametrize(
    "write", [lambda more: lvm(GAUGES, more_segments=more), lambda more: mts(GAUGES, more_blocks=more)]
)
def test_a_later_block_is_read_by_its_own_headings(history, write):
    wider = {"Extra": ("mm", SG2), **SWAPPED}
    assert history(write([SWAPPED, wider]), "SG1").values.tolist() == SG1 * 3

    found = history(write([{"Other": ("mm", SG2[:4]), "Last": ("kN", SG2[:4])}, GAUGES]), "SG1")
    assert found.values.tolist() == SG1 * 2
    [warning] = found.warnings
    assert "has a table without “SG1 (µm/m)”. It was left out" in warning.message

    with pytest.raises(FliError, match=r"At row \d+ of h.txt, “SG1 \(µm/m\)” changes its unit to mm/m"):
        history(write([{"SG1": ("mm/m", SG1), "SG2": ("µm/m", SG2)}]), "SG1")


def test_a_labview_file_that_is_cut_off(history):
    [warning] = history(FILES["LVM"].rsplit("\n", 4)[0], "SG1").warnings
    assert warning == ("damaged_file", "h.txt announces 10 samples, but has 7. Is it cut off?")


def test_a_machine_never_groups_thousands(history):
    assert history(lvm({"F": ("kN", ["1,250", "2,500", "1,125"])}, "No"), "F").values.tolist() == [1.25, 2.5, 1.125]


@pytest.mark.parametrize(("processing", "said"), [("Avg", "smoothed its peaks"), ("Max", "only one end")])
def test_a_loggers_averages_and_maxima_are_no_samples(history, processing, said):
    [warning] = history(toa5({f"SG1_{processing}": ("ue", SG1)}, processing), f"SG1_{processing}").warnings
    assert (warning.code, said in warning.message) == ("doubtful_column", True)


@pytest.mark.parametrize("mark", ['"NAN"', '"INF"', '"-INF"', 7999, -7999, -6999, -9999, 32767, -1e6, 9.9e37])
@pytest.mark.parametrize("index", [0, 4, 9])
def test_an_over_range_mark_is_refused_by_its_row(history, mark, index):
    values = [*SG1[:index], mark, *SG1[index + 1 :]]
    with pytest.raises(FliError, match=f"Row {index + 5} of h.txt (is .*not a number|has .*out of range)"):
        history(toa5({"SG1": ("ue", values), "SG2": ("ue", SG2)}), "SG1")
    assert history(toa5({"SG1": ("ue", values), "SG2": ("ue", SG2)}), "SG2").values.tolist() == SG2


def test_tdms_channels_of_several_groups(history):
    content = tdms({"Run 1/SG1": ("ue", SG1), "Run 2/SG1": ("ue", SG2)})
    assert history(content, "Run 2/SG1").values.tolist() == SG2
    with pytest.raises(FliError, match=r"no one column “SG1”.*1: Run 1/SG1 \(ue\); 2: Run 2/SG1"):
        history(content, "SG1")


def test_a_tdms_channel_of_timestamps_is_named_and_is_no_load(history):
    times = np.arange("2026-03-04", "2026-03-14", dtype="datetime64[D]").astype("datetime64[us]")
    with TdmsWriter(file := io.BytesIO()) as writer:
        writer.write_segment([ChannelObject("Span", "When", times), ChannelObject("Span", "SG1", SG1)])
    assert history(file.getvalue(), "SG1").description.endswith("Not read: “When”.")
    with pytest.raises(FliError, match=r"“When” of h\.txt holds times or text"):
        history(file.getvalue(), "When")


def test_a_formula_that_was_never_calculated_is_refused_in_any_row(history):
    for row in (2, 6, 11):
        book = openpyxl.Workbook()
        for value in ("stress", *SG1):
            book.active.append([value])
        book.active.cell(row, 1, "=2*75")
        book.save(file := io.BytesIO())
        with pytest.raises(FliError, match=f"Row {row} of h.txt is “uncalculated formula in A{row}.*Recalculate"):
            history(file.getvalue())


def test_tdms_scaling_is_applied_or_refused(history):
    scaling = {"NI_Number_Of_Scales": 1, "NI_Scaling_Status": "unscaled", "NI_Scale[0]_Scale_Type": "Linear"}
    scaling |= {"NI_Scale[0]_Linear_Slope": 2.0, "NI_Scale[0]_Linear_Y_Intercept": 1.0}
    assert history(tdms(GAUGES, properties=scaling), "SG2").values.tolist() == [2 * value + 1 for value in SG2]
    with pytest.raises(FliError, match="scaling that FLI cannot apply"):
        history(tdms(GAUGES, properties=scaling | {"NI_Scale[0]_Scale_Type": "Unheard of"}), "SG2")


def test_binary_files_that_are_not_whole(history, capfd):
    found = history(FILES["TDMS"][:-20], "SG1")
    assert [warning.code for warning in found.warnings] == ["damaged_file"]
    with pytest.raises(FliError, match=r"Point 2 of h\.txt is not a number"):
        history(tdms({"SG1": ("ue", [0, np.nan, 1, 2])}))
    with pytest.raises(FliError, match="only the index"):
        history(b"TDSh" + FILES["TDMS"][4:])
    with pytest.raises(FliError, match=r"damaged, or is a kind of RPC III.*truncated"):
        history(FILES["RPC III"][:-2], "SG1")
    assert [warning.code for warning in history(FILES["RPC III"] + bytes(16), "SG1").warnings] == ["damaged_file"]
    assert capfd.readouterr() == ("", "")


def test_public_binary_records(public):
    values = read_history(public / "labview_record.tdms", HistoryColumns("Load Cell 4040. 1")).values
    assert (values.size, round(values.min()), round(values.max())) == (21_560, 364, 395)
    values = read_history(public / "rpc3_response.rsp", HistoryColumns("1")).values
    one_step = 7.384259e-3  # the header's extremes were taken before the values were rounded to 16 bits
    assert (values.max(), values.min()) == pytest.approx((241.967, -220.721), abs=one_step)


def test_public_toa5(public):
    channels = open_record(public / "campbell_toa5.dat", HistoryColumns()).channels
    assert [channel.name for channel in channels[:4]] == ["TIMESTAMP", "RECORD", "BattV", "PTemp_C_Min"]
    for name, first in (("AirT_C(42)", 26.29), ("RelHumid_Avg(3)", 49.31), ("BattV", 13.23)):
        assert read_history(public / "campbell_toa5.dat", HistoryColumns(name)).values[0] == first
