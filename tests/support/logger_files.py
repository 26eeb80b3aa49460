"""Simulated files in the layouts of loggers and test machines. Each takes its channels as {name: (unit, values)}."""

import io

import numpy as np
from nptdms import ChannelObject, TdmsWriter


def _rows(channels, first=0, last=None):
    return list(enumerate(zip(*(values for _, values in channels.values()), strict=True)))[first:last]


def _units(channels):
    return [unit for unit, _ in channels.values()]


def _text(rows, separator="\t", mark="."):
    def cell(value):
        return value if isinstance(value, str) else str(value).replace(".", mark)

    return "".join(separator.join(map(cell, row)) + "\r\n" for row in rows)


def toa5(channels, processing="Smp"):
    head = [
        ["TOA5", "Span2", "CR6", "1", "CR6.Std.10", "CPU:span.CR6", "1", "Fast"],
        ["TIMESTAMP", "RECORD", *channels],
        ["TS", "RN", *_units(channels)],
        ["", "", *[processing] * len(channels)],
    ]
    rows = [[f'"2026-03-04 10:{index // 60 % 60:02}:{index % 60:02}"', index, *row] for index, row in _rows(channels)]
    return _text([[f'"{cell}"' for cell in row] for row in head] + rows, ",")


def lvm_segment(channels, x_columns="One", first=0, last=None):
    rows = _rows(channels, first, last)

    def each(*values):
        spread = values * (len(channels) // len(values))
        return [cell for value in spread for cell in ([value, ""] if x_columns == "Multi" else [value])]

    def with_times(time, values):
        if x_columns == "Multi":
            return [cell for value in values for cell in (time, value)]
        return [time if x_columns == "One" or time == "X_Value" else "", *values]

    return [
        [""],
        ["Channels", len(channels), ""],
        ["Samples", *each(len(rows)), ""],
        ["Date", *each("2026/03/04"), ""],
        ["Y_Unit_Label", *each(*_units(channels)), ""],
        ["X0", *each(0.0), ""],
        ["Delta_X", *each(0.01), ""],
        ["***End_of_Header***", ""],
        [*with_times("X_Value", channels), "Comment"],
        *(with_times(index / 100, row) for index, row in rows),
    ]


def lvm(channels, x_columns="One", segment_rows=1000, separator="\t", mark=".", more_segments=()):
    rows = [
        ["LabVIEW Measurement", ""],
        ["Writer_Version", 2],
        ["Decimal_Separator", mark],
        ["***End_of_Header***", ""],
    ]
    for first in range(0, len(_rows(channels)), segment_rows):
        rows += lvm_segment(channels, x_columns, first, first + segment_rows)
    for segment in more_segments:
        rows += lvm_segment(segment, x_columns)
    return _text(rows, separator, mark)


def catman(channels, mark=","):
    count = len(channels) + 1
    head = [["HBM_CATMAN_DATAFILE_40"], [], ["04.03.2026"], ["10:00"], [f"CHANNELS: {count}"], ["SEPARATOR: 9"], []]
    head += [["Time  1 - default sample rate", *channels], ["s", *_units(channels)]]
    head += [["T0 =04.03.2026 10:00:00"] * count, ["dt =10 ms"] * count, [0] * count, ["Filter: Bessel"] * count, []]
    return _text(head + [[index / 100, *row, ""] for index, row in _rows(channels)], mark=mark)


def mts_block(channels, first=0, last=None):
    title = ["Data Acquisition", "", "", "Time:", 4.5, "Sec", "3/4/2026 10:00:00 AM"]
    rows = [[index / 10, *row] for index, row in _rows(channels, first, last)]
    return [[], title, ["Running Time", *channels], ["Sec", *_units(channels)], *rows]


def mts(channels, block_rows=1000, mark=".", more_blocks=()):
    rows = [["MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A"]]
    for first in range(0, len(_rows(channels)), block_rows):
        rows += mts_block(channels, first, first + block_rows)
    for block in more_blocks:
        rows += mts_block(block)
    return _text(rows, mark=mark)


def tdms(channels, group="Span", properties=None):
    file = io.BytesIO()
    with TdmsWriter(file) as writer:
        for half in (0, 1):
            writer.write_segment(
                [
                    ChannelObject(
                        *(name.split("/") if "/" in name else (group, name)),
                        np.array_split(np.array(values, dtype=float), 2)[half],
                        {"unit_string": unit} | (properties or {}),
                    )
                    for name, (unit, values) in channels.items()
                ]
            )
    return file.getvalue()


def rpc3(channels, step=0.25, frame=16):
    """Written from the format's layout, and not by the library that reads it. The values are multiples of `step`."""
    size = len(_rows(channels))
    frames = -(-size // frame)
    fields = {"FILE_TYPE": "TIME_HISTORY", "TIME_TYPE": "RESPONSE", "DELTA_T": "1.0E-02", "CHANNELS": len(channels)}
    fields |= {"PTS_PER_FRAME": frame, "PTS_PER_GROUP": frame, "FRAMES": frames, "SAMPLES": size}
    for number, (name, (unit, _)) in enumerate(channels.items(), 1):
        of_channel = {"DESC": name, "UNITS": unit, "SCALE": step, "UPPER_LIMIT": 1.0, "LOWER_LIMIT": -1.0}
        fields |= {f"{key}.CHAN_{number}": value for key, value in of_channel.items()}
    blocks = (len(fields) + 3) // 4 + 1
    fields = {"FORMAT": "BINARY", "NUM_HEADER_BLOCKS": blocks, "NUM_PARAMS": len(fields) + 3} | fields
    header = b"".join(
        key.encode().ljust(32, b"\0") + str(value).encode("latin-1").ljust(96, b"\0") for key, value in fields.items()
    )
    steps = np.zeros((len(channels), frames * frame), "<i2")
    steps[:, :size] = np.round(np.array([values for _, values in channels.values()]) / step)
    return header.ljust(512 * blocks, b"\0") + steps.reshape(len(channels), frames, frame).swapaxes(0, 1).tobytes()
