"""Two laptops whose merge has something of each kind to point out."""

from fli_app.records.bridges import Service
from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, one_pair
from tests.support.records import RecordedBridge, imported, site_of


def with_every_outcome(workspace, laptop):
    """Fill the workspace, and return the other laptop.

    Merging that makes B-1 worse and B-2 lower, gives B-3 a conflict and B-4 a near namesake, and adds B-5 at Watch.
    """
    imported(workspace, "".join(one_pair(f"B-{number}", FIRST_YEAR) for number in (1, 2, 3, 4)))
    other = laptop(workspace)
    imported(other, one_pair("B-1", SECOND_YEAR) + one_pair("B 4", SECOND_YEAR))
    site_of(other, "B-2").save(site_of(other, "B-2").last._replace(voided=True))
    for each, al6061 in ((workspace, 0.728), (other, 0.727)):
        site_of(each, "B-3").save(site_of(each, "B-3").last._replace(al6061=al6061))
    worn = RecordedBridge(other, "B-5")
    worn.save(Service(worn.id, life_fraction=0.8))
    return other
