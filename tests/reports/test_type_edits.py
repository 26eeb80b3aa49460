from fli_app.solver.damage import Location
from fli_app.solver.sn_curve import SNCurve
from tests.reports.test_reports import lacks
from tests.support.records import FULL_LIFE, RecordedBridge, set_type


def test_reports_name_an_extra_zero_and_no_longer_credit_the_1990_report_for_it(fli, workspace, tmp_path, qapp):
    RecordedBridge(workspace).read(300, *FULL_LIFE)
    set_type(workspace, curve=SNCurve(16.5, 100_000, 3.51), locations=(Location("Hinge", 1.2, source="Survey 7"),))
    untrue = ["Reference life: Thomson", "No record has been corrected"]
    pdf = tmp_path / "out.pdf"
    for bridge in (["B-1"], []):
        fli("report", *bridge, "-o", pdf)
        assert lacks(pdf, "Edits of type AVLB", "a reason", "100,000 cycles", "Survey 7", *untrue) == untrue
