"""The geometries of the crack-growth model. A new one needs a line here, and no other change to this model."""

from fli_app.models.crack_growth.geometries import handbook
from fli_app.models.crack_growth.geometries.intensity_table import INTENSITY_TABLE
from fli_app.models.crack_growth.geometries.interface import GeometrySection
from fli_app.models.crack_growth.geometries.rivet_hole.section import CORNER_CRACK, LAP_JOINT
from fli_app.models.crack_growth.geometries.rivet_plate.section import RIVET_PLATE
from fli_app.models.crack_growth.geometries.stiffened_panel.section import STIFFENED_PANEL
from fli_app.models.published_check import CheckGroup

# In the order in which the form offers them.
GEOMETRIES: tuple[type[GeometrySection], ...] = (
    handbook.CENTRE_CRACK,
    handbook.EDGE_CRACK,
    handbook.COMPACT_TENSION,
    handbook.HOLE_CRACK,
    handbook.SURFACE_CRACK,
    CORNER_CRACK,
    LAP_JOINT,
    RIVET_PLATE,
    STIFFENED_PANEL,
    INTENSITY_TABLE,
)


def geometry_check_groups() -> list[CheckGroup]:
    """Give the published checks of all geometries. A group that several share is given once."""
    groups = [group for geometry in GEOMETRIES for group in geometry.check_groups]
    return list(dict.fromkeys(groups))
