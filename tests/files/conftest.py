import pytest

import ffss


@pytest.fixture
def read(tmp_path):
    def from_content(content, **options):
        path = tmp_path / "shop.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return ffss.read(path, **options)

    return from_content
