"""Checks what a test's file says of its specimen's type and sizes against those that the test was given."""

import math
from collections.abc import Iterator

from fli_app.common.errors import FliWarning
from fli_app.common.parsing import quoted
from fli_app.exchange.growth_tests.reader import GrowthFile
from fli_app.exchange.growth_tests.set_up import StatedSize
from fli_app.records.lab import LabLog, LabTestKind

_SAME_SIZE = 0.02


def specimen_warnings(file: GrowthFile, setup: LabLog) -> Iterator[FliWarning]:
    """Warn of another type of specimen, another width or thickness, and side grooves that were not allowed for."""
    if file.specimen_types and setup.kind not in file.specimen_types:
        text = next(iter(file.specimen_types.values()))
        given = "a C(T)" if setup.kind is LabTestKind.COMPACT else "an M(T)"
        message = f"The file says {quoted(text)}, but the test was taken as {given}. Check the specimen's type."
        yield FliWarning("specimen_disagrees", message)

    yield from _size_warnings(file, "width", setup.width)
    if setup.thickness and not _is_effective_thickness(file, setup.thickness):
        yield from _size_warnings(file, "thickness", setup.thickness)
        net = _first_other_size(file, "net thickness", setup.thickness)
        if net:
            message = (
                f"The file says {quoted(net.text)}. FLI does not allow for side grooves, so its K may be too low. "
                "Give √(B × Bn) as the thickness."
            )
            yield FliWarning("side_grooves", message)


def _size_warnings(file: GrowthFile, name: str, given: float | None) -> Iterator[FliWarning]:
    other = _first_other_size(file, name, given) if given else None
    if other:
        message = f"The file says {quoted(other.text)}, but the test was given another {name}. Check it."
        yield FliWarning("size_disagrees", message)


def _first_other_size(file: GrowthFile, name: str, given: float) -> StatedSize | None:
    for size in file.sizes:
        is_left_blank = not any(size.inches)  # a machine writes 0 for a size that does not apply
        if size.name == name and not is_left_blank and not any(_is_same(inches, given) for inches in size.inches):
            return size
    return None


def _is_effective_thickness(file: GrowthFile, given: float) -> bool:
    """Say whether the given thickness is √(B × Bn), which gives the K of a specimen with side grooves."""
    sizes = {size.name: size.inches for size in file.sizes}
    products = [gross * net for gross in sizes.get("thickness", ()) for net in sizes.get("net thickness", ())]
    return any(product > 0 and _is_same(math.sqrt(product), given) for product in products)


def _is_same(size: float, given: float) -> bool:
    return abs(size - given) <= _SAME_SIZE * given
