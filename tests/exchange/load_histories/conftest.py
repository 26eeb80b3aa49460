import pytest

from fli_app.exchange.load_histories import row_batches
from fli_app.exchange.load_histories.columns import HistoryColumns
from fli_app.exchange.load_histories.reader import read_history
from fli_app.exchange.tables import long_text


@pytest.fixture(params=["whole", "streamed"])
def history(request, tmp_path, monkeypatch):
    """Reads a text or bytes as a history: once held whole, and once as a long file is, a few rows at a time."""
    if request.param == "streamed":
        monkeypatch.setattr(long_text, "WHOLE_BYTES", 0)
        monkeypatch.setattr(row_batches, "ROWS_AT_ONCE", 4)

    def read(content, *columns, name="h.txt", encoding="utf-8", **wanted):
        (tmp_path / name).write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return read_history(tmp_path / name, HistoryColumns(*columns, **wanted))

    return read
